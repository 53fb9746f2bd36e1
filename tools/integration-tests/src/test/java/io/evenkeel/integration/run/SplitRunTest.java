package io.evenkeel.integration.run;

import static io.evenkeel.integration.run.RunCommandTest.read;
import static io.evenkeel.integration.run.RunCommandTest.words;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.CliRun;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The commands on a key that is too hot for one task. Costs are timed, so the cold key is rare
 * enough to stay cold on busy cores.
 */
class SplitRunTest {
  private static final String SMALL = " --split --tasks 4 --cost-us 1000 --interval 300ms --json";

  @TempDir Path folder;

  @Test
  void aHotKeyOfTwoColumnsIsSplitOverWorkersAndEndsWholeWithItsBallast() throws IOException {
    String csv = "a,b\n" + (",x\n".repeat(999) + "cold,x\n").repeat(10);
    Path out = folder.resolve("counts.jsonl");

    JsonNode result =
        CliRun.runWithInput(
                csv,
                words(
                    "run count - --key a,b --workers 2 --state-bytes 50001" + SMALL, "--out", out))
            .json("run");

    assertThat(read(out)).isEqualTo(Map.of(List.of("", "x"), 9990L, List.of("cold", "x"), 10L));
    assertThat(result.get("splitKeys").asInt()).isOne();
    assertThat(result.get("failed").asLong()).isZero();
  }

  @Test
  void aSplitWordIsStoredExactlyOnceAndARunWithoutSplittingGoesOnFromIt() throws IOException {
    Path out = folder.resolve("counts.jsonl");
    String store = "jdbc:h2:" + folder.resolve("state");

    JsonNode split =
        CliRun.runWithInput(
                (("la ".repeat(9) + "\n").repeat(100) + "di\n").repeat(10),
                words("run wordcount - --exactly-once" + SMALL, "--store", store))
            .json("run");
    JsonNode whole =
        CliRun.runWithInput(
                "la da\n",
                words(
                    "run wordcount - --exactly-once --tasks 2 --json --store", store, "--out", out))
            .json("run");

    assertThat(split.get("splitKeys").asInt()).isOne();
    assertThat(whole.get("splitKeys").asInt()).isZero();
    assertThat(read(out)).isEqualTo(Map.of("la", 9001L, "di", 10L, "da", 1L));
  }

  @Test
  void aSplitWordKeepsOnlyTheIntervalsOfItsWindow() throws IOException {
    Path out = folder.resolve("counts.jsonl");

    JsonNode result =
        CliRun.runWithInput(
                "la\n".repeat(10_000), words("run wordcount - --window 4" + SMALL, "--out", out))
            .json("run");

    assertThat(result.get("splitKeys").asInt()).isOne();
    assertThat(result.get("wrongKeys").asLong()).isZero();
    assertThat(read(out).get("la")).isBetween(1L, 9999L);
  }
}
