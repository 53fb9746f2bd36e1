package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PackedReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TransientKeyLoad;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Estimator, reports and policy together, judged by the stream's true frequencies. */
class RebalancePolicyTest {
  /** About 3,000 tuples. */
  private static final double SHORT = 0.23;

  private static double[] shortPeriods(int count) {
    return DoubleStream.generate(() -> SHORT).limit(count).toArray();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void firstShortPeriodAfterAShiftMendsMostOfItAndLaterOnesTheRest(long seed) {
    GeneratedOperator operator = new GeneratedOperator(0.85, seed);
    operator.run(SHORT, SHORT, 5, 10);
    operator.redraw();
    double overload = operator.imbalance() - 1;

    operator.run(SHORT);
    assertThat(operator.imbalance() - 1).isLessThan(overload / 3);
    operator.run(SHORT, SHORT, SHORT, 0.5, 0.5, 0.5);
    assertThat(operator.imbalance()).isLessThan(1.1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.85})
  void steadyStreamRestsThroughShortPeriods(double skew) {
    GeneratedOperator operator = new GeneratedOperator(skew, 1);
    operator.run(10, 10, 10);
    int before = operator.migrations;
    operator.run(shortPeriods(20));

    assertThat(operator.migrations).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({"2, 0, 1", "2, 0, 2", "2, 0.3, 3", "4, 0, 4"})
  void speedThatWandersIsNotTakenForASlowMachineOrDearKeys(int tasks, double skew, long seed) {
    GeneratedOperator operator = new GeneratedOperator(tasks, skew, seed);
    operator.unsteadiness = 1;
    operator.touchAll();
    operator.run(1, 1, 2, 2, 1, 0.5, 5, 1, 1, 5);

    assertThat(operator.migrations).isZero();
  }

  @Test
  void saturatedOperatorKeepsMostOfItsThroughputThroughAShift() {
    GeneratedOperator operator = new GeneratedOperator(0.85, 1);
    operator.touchAll();
    assertThat(operator.runSaturated()).isGreaterThan(0.9);
    operator.redraw();
    assertThat(operator.runSaturated()).isGreaterThan(0.92);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1.2})
  void saturatedSteadyStreamComesToRest(double skew) {
    GeneratedOperator operator = new GeneratedOperator(skew, 1);
    operator.touchAll();
    operator.runSaturated();
    operator.runSaturated();
    assertThat(operator.migrations).isLessThanOrEqualTo(3);
  }

  @Test
  void slowMachineGetsHalfAndKeysDoNotComeBack() {
    GeneratedOperator operator = new GeneratedOperator(0.85, 1);
    operator.slowness[3] = 2;
    operator.run(10);
    assertThat(operator.imbalance()).isLessThan(1.08);
    assertThat(operator.shares()[3]).isCloseTo(1.0 / operator.tasks, withinPercentage(8));

    operator.run(10, SHORT, SHORT, 10);
    assertThat(operator.migrations).isEqualTo(1);
  }

  @Test
  void keyThatSetsTheFloorStaysAndGetsItsTaskToItself() {
    GeneratedOperator operator = new GeneratedOperator(1.2, 3);
    operator.run(shortPeriods(10));
    operator.run(10);

    assertThat(operator.imbalance()).isCloseTo(operator.floor(), withinPercentage(0.1));
    assertThat(operator.moves[operator.hottest()]).isZero();
    assertThat(operator.migrations).isEqualTo(1);
  }

  @Test
  void keyThatSetsTheFloorLeavesASlowMachine() {
    GeneratedOperator operator = new GeneratedOperator(1.2, 1);
    operator.slowness[operator.taskOf(operator.hottest())] = 2;
    operator.run(SHORT, SHORT, 1, 1);

    assertThat(operator.moves[operator.hottest()]).isEqualTo(1);
    assertThat(operator.imbalance()).isLessThan(operator.floor());
  }

  @Test
  void keysThatCostAHundredTimesAsMuchAreBalancedByCost() {
    GeneratedOperator operator = new GeneratedOperator(0.5, 1);
    Arrays.setAll(operator.costs, key -> key % 20 == 0 ? 100 : 1);
    assertThat(operator.imbalance()).isGreaterThan(1.15);
    operator.run(SHORT, 1, 10, 10);

    assertThat(operator.imbalance()).isLessThan(1.1);
  }

  @Test
  void keysWithLargeStateStayWhereSmallOnesWillDo() {
    GeneratedOperator operator = new GeneratedOperator(0.5, 1);
    Arrays.setAll(operator.states, key -> key % 4 == 0 ? 1e6 : 100);
    operator.slowness[0] = 1.5;
    operator.run(10);

    assertThat(operator.imbalance()).isLessThan(1.08);
    assertThat(IntStream.range(0, GeneratedOperator.KEYS).filter(key -> operator.moves[key] > 0))
        .isNotEmpty()
        .noneMatch(key -> key % 4 == 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"LEAN", "MIXED"})
  void busyOperatorWithoutTuplesIsIdleWhateverItsForecast(Algorithm algorithm) {
    PlanSettings settings = new PlanSettings(algorithm, 0.08, 1.5, 3000, 8);
    List<LoadReport> skewed = PlanningCase.zipf(5000, 15, 4096, 1).reports(settings, 1);
    List<LoadReport> stopped =
        skewed.stream()
            .map(
                report ->
                    new LoadReport(
                        report.task(),
                        new TaskActivity(1, 0, 0, 1),
                        report.variance(),
                        report.named(),
                        report.vectors(),
                        report.buckets()))
            .toList();

    assertThat(RebalancePolicy.atAGlance(skewed, settings)).isEmpty();
    RebalanceDecision decision = RebalancePolicy.atAGlance(stopped, settings).orElseThrow();
    assertThat(decision.plan().movesNothing()).isTrue();
    assertThat(decision.reason()).isEqualTo("the operator is nearly idle");
  }

  @Test
  void reportsOfWorkersThatSendNoBasisArePlannedOn() {
    record ReleasedForm(
        int task,
        TaskActivity activity,
        double variance,
        TransientKeyLoad passing,
        PackedReport lists) {}
    Function<Double, Plan> planAtVariance =
        variance ->
            RebalancePolicy.decide(
                    PlanningCase.zipf(5000, 15, 4096, 1).reports(PlanSettings.DEFAULTS, 1).stream()
                        .map(LoadReport::form)
                        .map(
                            form ->
                                new ReleasedForm(
                                    form.task(),
                                    form.activity(),
                                    variance,
                                    form.passing(),
                                    form.lists()))
                        .map(form -> WireCodec.decode(WireCodec.encode(form), LoadReport.class))
                        .toList(),
                    PlanSettings.DEFAULTS,
                    false)
                .plan();

    assertThat(planAtVariance.apply(7000.0).imbalance()).isLessThan(1.08);
    assertThat(planAtVariance.apply(1e9).movesNothing()).isTrue();
  }
}
