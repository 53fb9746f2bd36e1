package io.evenkeel.cli.internal.sim;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.sim.internal.engine.EventTrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimCommandTest {
  @TempDir Path folder;

  @Test
  void listNamesEachScenarioWithItsSummary() {
    assertThat(CliRun.run("sim", "list").out()).containsPattern("lost-marker +Markers are lost");
    assertThat(CliRun.run("sim", "list", "--json").json("sim list").get("scenarios")).isNotEmpty();
  }

  @Test
  void theTraceHashIsThatOfTheTraceFile() throws IOException {
    Path trace = folder.resolve("trace.txt");

    JsonNode json = CliRun.run("sim", "run", "lost-marker", "--trace", trace, "--json").json("sim");

    assertThat(json.get("commits").asInt()).isOne();
    assertThat(json.get("faults").get("lose-marker").asInt()).isEqualTo(3);
    assertThat(json.get("traceHash").asText())
        .isEqualTo(
            HexFormat.of().formatHex(EventTrace.newDigest().digest(Files.readAllBytes(trace))));
  }

  @Test
  void runReplaysASeedThatExploreRan() {
    JsonNode explored =
        CliRun.run("sim", "explore", "--seeds", 1, "--from", 7, "--json").json("sim");

    assertThat(explored.get("runs").asInt()).isOne();
    assertThat(CliRun.run("sim", "run", "random", "--seed", 7, "--json").json())
        .isEqualTo(explored);
  }

  @Test
  void aViolationExitsWithOneAndSaysHowToReplayIt() throws IOException {
    Path file = folder.resolve("my scenario");
    Files.writeString(file, "at 1s move 1\r\nexpect aborts = 1\r\n", UTF_16);

    CliRun run = CliRun.run("sim", "run", file, "--seed", 3);

    assertThat(run.status()).isOne();
    assertThat(run.out())
        .contains("Seed 3: Expectation not met", "evenkeel sim run '" + file + "' --seed 3")
        .contains("committed 1, operator a");
  }

  @Test
  void wrongUsageIsRefusedWithItsCause() throws IOException {
    Path file = Files.writeString(folder.resolve("wrong"), "tasks 3\nat 1s explode\n");

    CliRun.run("sim", "run", file).assertRefused(file + ", line 2", "unknown action 'explode'");
    CliRun.run("sim", "run", "lost-marbles").assertRefused("'lost-marbles'", "sim list");
    CliRun.run("sim", "run", folder).assertRefused("cannot read");
    CliRun.run("sim", "explore", "--seeds", 0).assertRefused("--seeds");
  }
}
