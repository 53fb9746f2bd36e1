package io.evenkeel.cli.internal.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.CliRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeCommandTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @TempDir Path folder;

  private static CliRun analyze(String trace, String options, Object... more) {
    return CliRun.runWithInput(
        trace,
        Stream.concat(Stream.of(("analyze - " + options).split(" ")), Stream.of(more)).toArray());
  }

  /** Eight intervals of 6,000 events. */
  private static JsonNode keyed(IntFunction<Object> key, Object... more) {
    String trace =
        IntStream.range(0, 48_000)
            .mapToObj(i -> key.apply(i).toString())
            .collect(Collectors.joining("\n", "key\n", "\n"));
    return analyze(trace, "--key key --every 6000 --json", more).json("analyze");
  }

  private static double figure(JsonNode json, String strategy, String field) {
    return json.get("strategies").get(strategy).get(field).asDouble();
  }

  private static JsonNode daily(String file, String... options) {
    Stream<Object> fixed =
        Stream.of(
            "analyze", CliRun.sharedData(file), "--time", "date", "--interval", "1d", "--json");
    return CliRun.run(Stream.concat(fixed, Stream.of(options)).toArray()).json();
  }

  @Test
  void flightsBalanceWithLittleStateMoved() {
    JsonNode json = daily("flights.csv", "--key", "dest");
    assertThat(json.get("events").asInt()).isEqualTo(328_521);
    assertThat(json.get("keys").asInt()).isEqualTo(104);
    assertThat(json.get("intervals").asInt()).isEqualTo(365);
    assertThat(figure(json, "fields", "imbalance")).isCloseTo(2.08, within(0.005));
    assertThat(figure(json, "lean", "imbalance")).isLessThanOrEqualTo(1.11);
    assertThat(figure(json, "lean", "movedPercent")).isLessThanOrEqualTo(1.5);
    assertThat(json.get("verdict").asText()).startsWith("Expect about 1.9 times");
  }

  @Test
  void burstyStockVolumesBalanceWithLittleStateMoved() {
    JsonNode json = daily("stock-volume.csv", "--key", "symbol", "--weight", "volume");
    assertThat(figure(json, "fields", "imbalance")).isCloseTo(1.69, within(0.006));
    assertThat(figure(json, "lean", "imbalance")).isLessThanOrEqualTo(1.30);
    assertThat(figure(json, "lean", "movedPercent")).isLessThanOrEqualTo(3.5);
  }

  @Test
  void integerKeysThatAreMultiplesOfTheTaskCountSpread() {
    JsonNode json = keyed(i -> 15 * (i % 300));
    assertThat(figure(json, "fields", "imbalance")).isGreaterThan(2.9);
    assertThat(figure(json, "lean", "imbalance")).isLessThanOrEqualTo(1.08);
  }

  @Test
  void keysThatNeverRecurFillNoTable() {
    JsonNode json = keyed(i -> 1_700_000_000_000L + 7L * i);
    assertThat(figure(json, "lean", "migrations")).isZero();
    assertThat(figure(json, "mixed", "migrations")).isPositive();
    assertThat(json.get("verdict").asText()).startsWith("Expect a loss").contains("do not recur");
  }

  @Test
  void fewerKeysThanTasksGetATaskEachAndThenRest() {
    JsonNode json = keyed(i -> "region " + i % 10);
    assertThat(figure(json, "lean", "imbalance")).isCloseTo(1.5, within(1e-9));
    assertThat(figure(json, "lean", "migrations")).isEqualTo(1);
    assertThat(json.get("verdict").asText()).contains("fewer keys (10) than tasks (15)");
  }

  @Test
  void keyWithHalfTheLoadIsNamedInTheVerdict() {
    JsonNode json = keyed(i -> i % 2 == 0 ? "whale" : "k" + random.nextInt(200));
    assertThat(json.get("floor").asDouble()).isEqualTo(7.5);
    assertThat(figure(json, "lean", "imbalance")).isCloseTo(7.5, within(0.01));
    assertThat(json.get("verdict").asText())
        .contains(
            "'whale' is too hot",
            "50%",
            "7.50",
            "Splitting it would bring the imbalance to about 1.0");
  }

  @Test
  void splittingEvensOutAKeyWithHalfTheLoad() {
    JsonNode json = keyed(i -> i % 2 == 0 ? "whale" : "k" + random.nextInt(200), "--split");

    assertThat(figure(json, "lean", "imbalance")).isLessThan(1.05);
    assertThat(figure(json, "lean", "splitKeys")).isEqualTo(1);
    assertThat(figure(json, "mixed", "splitKeys")).isEqualTo(1);
    assertThat(json.get("verdict").asText())
        .contains("at most 1 key split")
        .doesNotContain("too hot");
  }

  @Test
  void everyAlgorithmCanBeCompared() {
    assertThat(keyed(i -> i % 40, "--all").get("strategies").fieldNames())
        .toIterable()
        .containsExactly(
            "fields",
            "mixed",
            "lean",
            "mixed-bf",
            "min-table",
            "min-mig",
            "llfd",
            "simple",
            "readj");
  }

  @Test
  void wordsAndKeysOfSeveralColumnsAreCounted() {
    String trace = "a,b\nTo be,1\nor not,1\nTo be,2\n";
    JsonNode words = analyze(trace, "--text a --every 1 --json").json();
    assertThat(words.get("events").asInt()).isEqualTo(6);
    assertThat(words.get("keys").asInt()).isEqualTo(4);
    assertThat(analyze(trace, "--key a,b --every 1 --json").json().get("keys").asInt())
        .isEqualTo(3);
  }

  @Test
  void singleIntervalGetsNoVerdict() {
    assertThat(analyze("k\na\nb\n", "--key k --every 10").out()).contains("No verdict");
  }

  @Test
  void theReportIsSelfContainedAndKeysStayText() throws IOException {
    Path page = folder.resolve("report.html");
    keyed(i -> i % 2 == 0 ? "<script>alert(1)</script>" : "k" + i % 99, "--report", page);
    assertThat(Files.readString(page))
        .contains("&lt;script&gt;alert(1)", "<svg")
        .doesNotContain("<script", "http://", "https://", "NaN");
  }

  @Test
  void wrongUsageAndBadRowsAreRefused() {
    analyze("k\na\n", "--every 5").assertRefused("--key", "--text");
    analyze("k\na\n", "--key k").assertRefused("--time", "--every");
    analyze("k\na\n", "--key k --every 5 --interval 1d").assertRefused("either");
    analyze("k\na\n", "--key k --every 0").assertRefused("--every");
    analyze("k,w\na,1\nb,-2\n", "--key k --weight w --every 5").assertRefused("line 3", "'-2'");
    analyze("k\n", "--key k --every 5").assertRefused("no events");
  }
}
