package io.evenkeel.controller.internal.coordinator;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.ManualClock;
import io.evenkeel.controller.internal.planning.ReportRounds;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import java.util.List;
import org.junit.jupiter.api.Test;

class OperatorMeterTest {
  private final ManualClock clock = new ManualClock();
  private final OperatorMeter meter = new OperatorMeter(clock);

  @Test
  void tuplesAreCountedOnceThoughReportsAreLostOrLateAndWorkersRestart() {
    report(1, 1, 100, new TaskGauges(5000, 0, 0, null));
    assertThat(meter.totals().tuples()).as("not those before this coordinator").isEqualTo(100);

    report(1, 4, 100, new TaskGauges(5300, 0, 0, null));
    report(1, 3, 100, new TaskGauges(5200, 0, 0, null));
    assertThat(meter.totals().tuples()).isEqualTo(400);

    report(2, 9, 70, new TaskGauges(70, 0, 0, null));
    assertThat(meter.totals().tuples()).isEqualTo(470);
  }

  @Test
  void aReleasedWorkerIsCountedByIntervalAndWhatItDoesNotReportIsNotShownAsZero() {
    report(1, 1, 100, null);
    report(1, 1, 100, null);
    List<ReportRounds.Latest> latest = report(1, 2, 50, null);

    assertThat(meter.totals().tuples()).isEqualTo(150);
    assertThat(meter.figures(2, latest))
        .isEqualTo(new TaskFigures(List.of(0.0, 0.5), List.of(0L, 3L), List.of(), List.of()));
  }

  @Test
  void eachTaskHasItsOwnGauges() {
    List<ReportRounds.Latest> latest = report(1, 1, 100, new TaskGauges(100, 7, 8, 9L));

    assertThat(meter.figures(2, latest))
        .isEqualTo(
            new TaskFigures(List.of(0.0, 0.5), List.of(0L, 7L), List.of(0L, 8L), List.of(0L, 9L)));
  }

  @Test
  void aMigrationThatEndsDuringItsCopyHasNoPause() {
    meter.onBegan();
    clock.pass(990);
    meter.onPaused();
    clock.pass(10);
    meter.onDecided();
    meter.onBegan();
    clock.pass(61_000);
    meter.onDecided();

    TermTotals totals = meter.totals();
    assertThat(totals.pauses().counts())
        .containsExactly(0L, 1L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L);
    assertThat(totals.migrations().counts())
        .containsExactly(0L, 0L, 0L, 0L, 0L, 0L, 0L, 1L, 0L, 0L, 0L, 0L, 0L, 1L);
    assertThat(totals.migrations().sumSeconds()).isEqualTo(62);
  }

  private List<ReportRounds.Latest> report(
      long worker, long interval, long tuples, TaskGauges gauges) {
    TaskActivity activity = new TaskActivity(interval, tuples, 1, 0.5, 0, 3, 0);
    LoadReport report = new LoadReport(1, activity, 0, List.of(), List.of(), List.of());
    meter.onReport(worker, new ToCoordinator.Reported(0, report, 0, gauges));
    return List.of(new ReportRounds.Latest(0, 0, report, activity, 1, 0, List.of()));
  }
}
