package io.evenkeel.integration.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir Path folder;

  @Test
  void aSkewedFileIsRebalancedAndCountedExactly() throws IOException {
    // Ten keys that all hash to one of four tasks, and one whose text must survive as it is.
    Routing routing = Routing.initial(4);
    List<List<String>> keys = new ArrayList<>();
    for (int n = 0; keys.size() < 10; n++) {
      List<String> key = List.of("00" + n, " é\"");
      if (routing.taskOf(Key.of(key)) == 0) {
        keys.add(key);
      }
    }
    StringBuilder csv = new StringBuilder("id,other,name\n");
    for (int row = 0; row < 10_000; row++) {
      csv.append(keys.get(row % keys.size()).get(0)).append(",x,\" é\"\"\"\n");
    }
    Path out = folder.resolve("counts.jsonl");

    JsonNode result =
        CliRun.runWithInput(
                csv.toString(),
                words(
                    "run count - --key id,name --tasks 4 --cost-us 1000 --interval 300ms --json"
                        + " --state-bytes 50001 --out",
                    out))
            .json("run");

    assertThat(read(out)).isEqualTo(keys.stream().collect(Collectors.toMap(k -> k, k -> 1000L)));
    assertThat(result.get("events").asLong()).isEqualTo(10_000);
    assertThat(result.get("failed").asLong()).isZero();
    assertThat(result.get("migrations").asLong()).isPositive();
    assertThat(result.get("movedKeys").asLong()).isPositive();
    assertThat(result.get("tableSize").asLong()).isBetween(1L, 10L);
    assertThat(result.get("imbalance").asDouble()).as("4 under the plain hash").isLessThan(4);
    assertThat(result.get("latencyMs").get("p99").asDouble()).isPositive();
    assertThat(result.at("/wholeRun/latencyMs/p99").asDouble()).isPositive();
    assertThat(result.at("/wholeRun/throughput").asDouble())
        .as("4 tasks at 1 ms")
        .isBetween(1.0, 4000.0);
    assertThat(result.at("/wholeRun/worstSecond").asDouble()).isBetween(0.0, 4000.0);
  }

  @Test
  void wordsOfAnyLineLengthAreCountedUnderStormsOwnGroupingsToo() throws IOException {
    Path text =
        Files.writeString(folder.resolve("t.txt"), "To be, or\tnot TO be\n" + "la ".repeat(999));
    Path out = folder.resolve("counts.jsonl");

    JsonNode result =
        CliRun.run(
                words(
                    "run wordcount --grouping pkg --workers 2 --state-bytes 9 --json --out",
                    out,
                    text))
            .json("run");

    assertThat(read(out))
        .isEqualTo(Map.of("to", 2L, "be,", 1L, "or", 1L, "not", 1L, "be", 1L, "la", 999L));
    assertThat(result.get("events").asLong()).isEqualTo(1005);
    assertThat(result.get("migrations").asLong()).isZero();
  }

  @Test
  void aRunWithAStoreCountsOnFromTheLastWhateverItsTasks() throws IOException {
    Path out = folder.resolve("counts.jsonl");
    String store = "jdbc:h2:" + folder.resolve("state");

    CliRun.runWithInput(
            "k\na\nb\na\n",
            words("run count - --key k --tasks 2 --state-bytes 9 --json --store", store))
        .json("run");
    CliRun.runWithInput(
            "k\na\nc\n",
            words(
                "run count - --key k --tasks 3 --state-bytes 9 --json --store",
                store,
                "--out",
                out))
        .json("run");

    assertThat(read(out)).isEqualTo(Map.of("a", 3L, "b", 1L, "c", 1L));
    CliRun.runWithInput("k\na\n", words("run count - --key k --store", store))
        .assertRefused("with --state-bytes");
  }

  @Test
  void exactlyOnceCountsAWordThatIsTwiceInALineAndTheSameRowsInANewRun() throws IOException {
    Path text =
        Files.writeString(folder.resolve("t.txt"), "to be or not to be\n" + "la ".repeat(999));
    Path out = folder.resolve("counts.jsonl");
    String store = "jdbc:h2:" + folder.resolve("state");
    for (int run = 0; run < 2; run++) {
      JsonNode result =
          CliRun.run(
                  words(
                      "run wordcount --tasks 2 --exactly-once --json --store",
                      store,
                      "--out",
                      out,
                      text))
              .json("run");
      assertThat(result.get("exactlyOnce").asBoolean()).isTrue();
    }
    assertThat(read(out)).isEqualTo(Map.of("to", 4L, "be", 4L, "or", 2L, "not", 2L, "la", 1998L));
  }

  @Test
  void anInterruptedRunLeavesNoTemporaryFolder() throws Exception {
    try (ChildJvm jvm =
        new ChildJvm(folder, Main.class, words("run count --zipf z=1,f=1 --cost-us 500"))) {
      jvm.awaitOutput("tuples/s");
      assertThat(folder.resolve("tmp")).isNotEmptyDirectory();

      jvm.interrupt();

      assertThat(jvm.awaitExit()).isNotZero();
      assertThat(jvm.output()).doesNotContain("Exception");
      assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "count missing.csv --key a          | missing.csv",
        "count - --key nope                 | nope",
        "count -                            | --key",
        "count - --key a,a                  | twice",
        "wordcount                          | either a FILE or --zipf",
        "wordcount - --zipf z=1             | not both",
        "count --zipf z=steep               | z must be a number",
        "count --zipf z=1 --interval 1ms    | 50 ms or more",
        "count --zipf z=1 --cost-us -1      | --cost-us",
        "count --zipf z=1 --state-bytes -1  | --state-bytes",
        "count --zipf z=1 --workers 0       | --workers",
        "count --zipf z=1 --store mysql://x | is not a URL such as jdbc:postgresql",
        "count --zipf z=1 --cluster --store jdbc:h2:mem:x | H2 serves one process",
        "count --zipf z=1 --grouping pkg --store jdbc:h2:mem:x | uses no store",
        "count --zipf z=1 --exactly-once    | needs --store",
        "count --zipf z=1 --split --grouping pkg | --split needs --grouping evenkeel",
        "selfjoin --zipf z=1 --split        | --split is for count and wordcount",
        "q5 --split                         | --split is for count and wordcount",
        "count --zipf z=1 --seconds 0       | --seconds",
        "count --zipf z=1 --controller a:b:c | not a controller's URL"
      })
  void wrongUsageIsRefusedWithItsCause(String arguments, String cause) {
    CliRun.runWithInput("a,b\n1,2\n", words("run " + arguments)).assertRefused(cause);
  }

  static Object[] words(String line, Object... more) {
    return Stream.concat(Arrays.stream(line.split(" ")), Arrays.stream(more)).toArray();
  }

  static Map<Object, Long> read(Path out) throws IOException {
    Map<Object, Long> counts = new HashMap<>();
    for (String line : Files.readAllLines(out)) {
      JsonNode row = JSON.readTree(line);
      Object key = JSON.treeToValue(row.get("key"), Object.class);
      assertThat(counts.put(key, row.get("value").asLong())).isNull();
    }
    return counts;
  }
}
