package io.evenkeel.protocol.internal.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MigrationRehearsalTest {
  @Test
  void itRunsToItsEndAndEachRoundGivesThePlannerAReportFromEveryTask() {
    List<List<LoadReport>> rounds = new ArrayList<>();
    MigrationRehearsal.run(rounds::add);

    assertThat(rounds)
        .isNotEmpty()
        .allSatisfy(
            round -> {
              assertThat(round)
                  .extracting(LoadReport::task)
                  .containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
              assertThat(round).allMatch(report -> report.expectedLoad() > 0);
            });
  }
}
