package io.evenkeel.sim.internal.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioParserTest {
  @Test
  void aCueHasItsStepTurnDelayAndOptions() {
    Scenario scenario =
        ScenarioParser.parse(
            "# Why.\r\n\r\n  On ship 2 +20ms\tdelay chunk-ack for 2s by 1.5s # late");

    assertThat(scenario.summary()).isEqualTo("Why.");
    ScenarioCue cue = scenario.cues().get(0);
    assertThat(cue.when()).isEqualTo(new ScenarioCue.On(ProtocolStep.SHIP, 2, 20));
    assertThat(cue.target()).isEqualTo("chunk-ack");
    assertThat(cue.extent()).isEqualTo(new ScenarioCue.Extent(2000, Integer.MAX_VALUE, 1));
    assertThat(cue.byMillis()).isEqualTo(1500);
  }

  @Test
  void aFaultWithoutALimitStrikesOnce() {
    assertThat(ScenarioParser.parse("at 1s lose pause").cues().get(0).extent())
        .isEqualTo(new ScenarioCue.Extent(0, 1, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          taks 3 | unknown first word 'taks'
          tasks 1 | tasks must be a whole number from 2 to 256
          tasks | the line ends where its value should be
          tasks 3 4 | should end before '4'
          senders 2 | senders is given twice
          planner best | unknown algorithm 'best'
          state-size 1gb | state-size must be a size
          timeout 10ms | 100 ms or more
          workload keys=many | keys must be a whole number
          at soon move 1 | 'soon' is not a duration
          at 9s move 1 | never happens
          at 1s explode | unknown action 'explode'
          on lunch partition | unknown step 'lunch'
          at 1s lose letter | unknown message 'letter'
          at 1s zombie bolt | unknown role 'bolt'
          at 1s partition by 1s | unknown option of partition 'by'
          at 1s lose any chance 30 | chance must be above 0 and at most 1
          expect commits > 1 | unknown relation '>'
          """)
  void aWrongLineGetsItsNumberAndCause(String line, String cause) {
    assertThatThrownBy(() -> ScenarioParser.parse("senders 1\n\n" + line + "\nat 1s move 1"))
        .hasMessageContaining(cause)
        .hasFieldOrPropertyWithValue("line", 3);
  }

  @Test
  void theIndexListsEveryShippedFileAndTheFaultModelCitesEach() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/main/resources/io/evenkeel/sim/scenarios"))) {
      assertThat(files.map(file -> file.getFileName().toString().replace(".scenario", "")))
          .filteredOn(name -> !name.equals("index"))
          .containsExactlyInAnyOrderElementsOf(BundledScenarios.names());
    }
    String model = Files.readString(Path.of("../docs/faults.md"));
    assertThat(BundledScenarios.names()).allMatch(name -> model.contains("`" + name + "`"));
  }
}
