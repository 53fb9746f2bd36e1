package io.evenkeel.cli.internal.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.TraceReplay;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class AnalysisVerdictTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private static AnalysisReport.Json analyze(
      int tasks, int intervals, IntUnaryOperator events, IntFunction<String> key) {
    TraceReplay replay = new TraceReplay(tasks, 5, List.of(PlanSettings.DEFAULTS));
    for (int interval = 0; interval < intervals; interval++) {
      for (int i = 0; i < events.applyAsInt(interval); i++) {
        replay.add(key.apply(interval), 1, 1);
      }
      replay.endInterval();
    }
    return new AnalysisReport(replay.finish(), PlanSettings.DEFAULTS, 5).json();
  }

  /** The hottest key has about 3%. */
  private String skewed() {
    return "u" + (int) (1000 * Math.pow(random.nextDouble(), 2));
  }

  private String even() {
    return "u" + random.nextInt(2000);
  }

  @Test
  void intervalsCountByTheirLoad() {
    TraceReplay replay = new TraceReplay(2, 5, List.of(PlanSettings.DEFAULTS));
    // With fieldsGrouping, "b" and "d" share a task.
    for (int interval = 0; interval < 2; interval++) {
      replay.add("a", 200, 200);
      replay.add("b", 300, 300);
      replay.add("d", 100, 100);
      replay.endInterval();
    }
    replay.add("a", 6, 6);
    AnalysisReport.Json json = new AnalysisReport(replay.finish(), PlanSettings.DEFAULTS, 5).json();

    assertThat(json.strategies().values())
        .map(AnalysisReport.Strategy::imbalanceByLoad)
        .satisfiesExactly(
            fields -> assertThat(fields).isCloseTo(406.0 / 303, within(1e-9)),
            lean -> assertThat(lean).isCloseTo(306.0 / 303, within(1e-9)));
    assertThat(json.floorByLoad()).isCloseTo(306.0 / 303, within(1e-9));
    assertThat(json.gain()).isCloseTo(406.0 / 306, within(1e-9));
  }

  @Test
  void quietNightsNeitherHideAGainNorUndoThePlan() {
    AnalysisReport.Json json =
        analyze(15, 22, i -> i % 16 < 6 ? 12_000 : 6, i -> i % 16 < 6 ? skewed() : "healthcheck");

    assertThat(json.gain()).isGreaterThan(1.15);
    assertThat(json.verdict()).startsWith("Expect about").doesNotContain("healthcheck");
  }

  @Test
  void skewInQuietHoursPromisesNothing() {
    AnalysisReport.Json json =
        analyze(
            15, 24, i -> i < 6 ? 30_000 : 100, i -> i < 6 ? even() : "u" + 15 * random.nextInt(20));

    assertThat(json.gain()).isLessThan(1.1);
  }

  @Test
  void burstsAreCalledBursts() {
    AnalysisReport.Json json =
        analyze(15, 12, i -> 5000, i -> random.nextInt(8) == 0 ? "u" + 7 * i : even());

    assertThat(json.verdict()).contains("bursts").doesNotContain("too hot");
  }

  @Test
  void keyThatWasHotOnceIsNotTooHot() {
    AnalysisReport.Json json =
        analyze(15, 12, i -> 10_000, i -> i == 5 && random.nextBoolean() ? "once" : even());

    assertThat(json.verdict()).contains("bursts: in 1 of 12").doesNotContain("too hot");
  }

  @Test
  void equalKeysThatAreReplacedAreNotTooHot() {
    AnalysisReport.Json json =
        analyze(32, 12, i -> 6400, i -> "day" + i / 4 + "/" + random.nextInt(32));

    assertThat(json.verdict()).contains("New keys take over in 2 of 12").doesNotContain("too hot");
  }

  @Test
  void tooFewBucketsAreNamedAndKeysThatNeverRecurDoNotMove() {
    AnalysisReport.Json json =
        analyze(1000, 2, i -> 150_000, i -> Long.toHexString(random.nextLong()));

    assertThat(json.verdict())
        .startsWith("Expect a loss")
        .contains("4,096 buckets are too few for 1,000 tasks", "1.22", "do not recur");
    assertThat(json.strategies().values()).allMatch(strategy -> strategy.migrations() == 0);
  }
}
