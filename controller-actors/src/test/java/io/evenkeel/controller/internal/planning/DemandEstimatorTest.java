package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.planner.internal.forecast.DemandCorrection;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DemandEstimatorTest {
  private final DemandEstimator shares = new DemandEstimator();

  @Test
  void aTaskThatIsAlwaysBusyIsChargedForWhatQueuesUp() {
    List<LoadReport> round = List.of(report(0, 1000, 1, 1000), report(1, 1000, 1, 0));

    shares.add(round, 0);

    assertThat(loads(round, 0, true)).containsExactly(1333L, 667L);
  }

  @Test
  void withoutSaturationTheReportsStand() {
    List<LoadReport> round = List.of(report(0, 700, 0.7, 3), report(1, 300, 0.3, 0));

    shares.add(round, 0);

    assertThat(shares.correction(round, 0, true)).isEqualTo(DemandCorrection.NONE);
  }

  @Test
  void noiseAveragesOutWhileThroughputRisesAndFalls() {
    shares.add(saturated(1020, 980), 0);
    double first = variance(0);
    shares.add(saturated(490, 510), 0);
    shares.add(saturated(490, 510), 0);

    assertThat(loads(saturated(1100, 900), 0, true)).containsExactly(1000L, 1000L);
    assertThat(variance(0)).isCloseTo(first / 2, within(first / 20));
    assertThat(loads(saturated(1100, 900), 0, false)).containsExactly(980L, 1020L);
  }

  @Test
  void anAbruptChangeIsBelievedAtOnce() {
    IntStream.range(0, 10).forEach(round -> shares.add(saturated(1000, 1000), 0));

    shares.add(saturated(1400, 600), 0);

    assertThat(loads(saturated(1000, 1000), 0, true)).containsExactly(1400L, 600L);
  }

  @Test
  void aStreamThatKeepsSwingingComesToCountAsNoisy() {
    for (int round = 0; round < 30; round++) {
      shares.add(round % 2 == 0 ? saturated(1200, 800) : saturated(800, 1200), 0);
    }

    assertThat(loads(saturated(1000, 1000), 0, true).get(0)).isBetween(980L, 1020L);
  }

  @Test
  void whatWasKnownOutlastsAPlanButNoOtherMigration() {
    IntStream.range(0, 8).forEach(round -> shares.add(saturated(1020, 980), 0));
    shares.onPlanned(new double[] {-0.01, 0.01}, 2);

    shares.add(saturated(1040, 960), 2);
    assertThat(loads(saturated(1000, 1000), 2, true).get(0)).isBetween(1001L, 1010L);

    shares.add(saturated(1040, 960), 3);
    assertThat(loads(saturated(1000, 1000), 3, true)).containsExactly(1040L, 960L);
  }

  private double variance(long epoch) {
    return shares.correction(saturated(1000, 1000), epoch, true).variances().get(0);
  }

  private List<Long> loads(List<LoadReport> round, long epoch, boolean averaged) {
    return shares.correction(round, epoch, averaged).apply(round).stream()
        .map(report -> Math.round(report.expectedLoad()))
        .toList();
  }

  private static List<LoadReport> saturated(int first, int second) {
    return List.of(report(0, first, 1, 0), report(1, second, 1, 0));
  }

  private static LoadReport report(int task, int tuples, double busy, int queued) {
    return new LoadReport(
        task,
        new TaskActivity(0, tuples, tuples, busy, 0, queued, 0),
        0,
        List.of(),
        List.of(new KeyVector(task, task, task, 1, 1, tuples)),
        List.of());
  }
}
