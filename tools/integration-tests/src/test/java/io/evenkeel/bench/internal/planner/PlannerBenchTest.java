package io.evenkeel.bench.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bench.internal.planner.PlannerTimes.Case;
import io.evenkeel.bench.internal.planner.PlannerTimes.Timing;
import io.evenkeel.cli.internal.CliRun;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlannerBenchTest {
  @Test
  void leanBalancesNearTheLowerBound() {
    PlannerQuality quality = PlannerQuality.measure(new ZipfSnapshot(100_000, 15, 0.5, false), 5);
    assertThat(quality.lean().balanced()).isEqualTo(5);
    assertThat(quality.lean().timesBound()).isBetween(1.0, 1.2);
    assertThat(quality.estimateError()).isLessThan(0.01);
  }

  @Test
  void jmhRunsACaseAndItsFiguresReachTheTextAndThePage() throws IOException {
    Timing timing =
        new PlannerTimes(1, Duration.ofMillis(20)).measure(new Case("plan", "readj", 8, 1000, 4));
    assertThat(timing.millis()).isPositive();
    PlannerQuality quality = PlannerQuality.measure(new ZipfSnapshot(1000, 4, 1, true), 1);
    PlannerFigures figures =
        new PlannerFigures("a machine", List.of(quality), List.of(timing), 2, 10, 100);
    StringWriter page = new StringWriter();
    figures.page().writeTo(page);
    assertThat(figures.text()).contains("plan with readj");
    assertThat(page.toString()).contains("plan with readj", "<rect");
  }

  @Test
  void benchAloneAsksWhichBenchmark() {
    CliRun.run("bench").assertRefused("subcommand");
  }
}
