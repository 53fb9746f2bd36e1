package io.evenkeel.planner.internal;

import static io.evenkeel.planner.internal.PlanVerifier.verify;
import static io.evenkeel.protocol.internal.stats.PlanSettings.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import io.evenkeel.planner.internal.PlanVerifier.Result;
import io.evenkeel.planner.internal.PlanningCase.Row;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LeanTest {
  private static PlanSettings settings(Algorithm algorithm, int maxTableSize) {
    return new PlanSettings(algorithm, 0.08, 1.5, maxTableSize, 8);
  }

  private static List<Row> even(int keys, int tasks) {
    return new ArrayList<>(
        IntStream.range(0, keys).mapToObj(i -> new Row(1, 5, i % tasks)).toList());
  }

  @Test
  void movesFarLessStateThanMixed() {
    PlanningCase input = PlanningCase.zipf(50_000, 15, 0, 1);
    Result lean = verify(input, DEFAULTS);
    assertThat(lean.imbalance()).isLessThanOrEqualTo(1.08);
    assertThat(lean.movedState())
        .isLessThan(verify(input, settings(Algorithm.MIXED, 3000)).movedState() / 1.5);
  }

  @Test
  void movesBucketsOnlyWhereTheTableCannotHelp() {
    PlanningCase input = PlanningCase.zipf(50_000, 20, 4096, 1);
    assertThat(verify(input, DEFAULTS).plan().buckets()).isEmpty();
    for (int maxTableSize : new int[] {0, 50}) {
      assertThat(verify(input, settings(Algorithm.LEAN, maxTableSize)).imbalance())
          .isLessThanOrEqualTo(1.08);
    }
  }

  @Test
  void hotKeysStayAloneWhileTheRestIsBalanced() {
    List<Row> rows = even(1200, 3);
    rows.addAll(List.of(new Row(2000, 9000, 0), new Row(1500, 100, 0)));
    Result result = verify(new PlanningCase(6, rows), DEFAULTS);
    double[] loads = Arrays.stream(result.loads()).sorted().toArray();
    assertThat(loads).endsWith(1500, 2000);
    assertThat(loads[3]).isLessThanOrEqualTo(1.08 * 300);
    assertThat(result.taskOf()[1200]).as("the hot key with the most state").isZero();
    assertThat(result.plan().balanced()).isFalse();
    assertThat(result.plan().tooHot()).containsExactly(Key.of(1200), Key.of(1201));
  }

  @Test
  void newTaskGetsItsShareThoughTheOthersAreWithinTolerance() {
    PlanningCase input = new PlanningCase(16, even(15_000, 15));
    for (Algorithm algorithm : List.of(Algorithm.LEAN, Algorithm.MIXED)) {
      PlanSettings settings = settings(algorithm, 3000);
      assertThat(verify(input, settings).loads()[15]).isGreaterThan(0.92 * input.mean());
      assertThat(
              RebalancePolicy.decide(input.reports(settings, 1), settings, false)
                  .plan()
                  .movesNothing())
          .isFalse();
    }
  }

  @Test
  void entriesOfKeysThatAreGoneAreDropped() {
    List<Row> rows = even(100, 2);
    rows.addAll(List.of(new Row(0, 0, 0, 1), new Row(0, 7, 1, 0)));
    Plan plan = unforced(rows, 30);
    assertThat(plan.keys()).map(key -> key.move().key()).containsExactly(Key.of(100));
    assertThat(plan.tableSize()).isEqualTo(1);
  }

  @Test
  void fewEntriesOfKeysThatAreGoneWaitUnlessTheyAreTheLast() {
    List<Row> rows = even(100, 2);
    rows.add(new Row(0, 0, 0, 1));
    assertThat(unforced(rows, 3000).keys()).hasSize(1);
    rows.add(new Row(0, 7, 1, 0));
    assertThat(unforced(rows, 3000).movesNothing()).isTrue();
  }

  private static Plan unforced(List<Row> rows, int tableLimit) {
    PlanSettings settings = settings(Algorithm.LEAN, tableLimit);
    return RebalancePolicy.decide(new PlanningCase(2, rows).reports(settings, 1), settings, false)
        .plan();
  }

  @Test
  void fullTableIsCleanedToMakeRoomForBetterEntries() {
    List<Row> rows = even(400, 4);
    IntStream.range(0, 8).forEach(i -> rows.add(new Row(0.1, 1, i % 4, (i + 1) % 4)));
    IntStream.range(0, 8).forEach(i -> rows.add(new Row(20, 100, 0)));
    Result result = verify(new PlanningCase(4, rows), settings(Algorithm.LEAN, 8));
    assertThat(result.imbalance()).isLessThanOrEqualTo(1.08);
  }

  @Test
  void nearlyIdleOperatorMigratesOnlyWhenForced() {
    var reports = PlanningCase.zipf(1000, 8, 0, 1).reports(DEFAULTS, 0.05);
    RebalanceDecision unforced = RebalancePolicy.decide(reports, DEFAULTS, false);
    assertThat(unforced.plan().movesNothing()).isTrue();
    assertThat(unforced.reason()).contains("idle");
    assertThat(RebalancePolicy.decide(reports, DEFAULTS, true).plan().movesNothing()).isFalse();
  }

  @Test
  void smallGainDoesNotRepayMovingMostOfTheState() {
    PlanningCase input =
        new PlanningCase(
            2, List.of(new Row(100, 1000, 0), new Row(10, 1000, 0), new Row(90, 10, 1)));
    RebalanceDecision decision =
        RebalancePolicy.decide(input.reports(DEFAULTS, 1), DEFAULTS, false);
    assertThat(decision.plan().movesNothing()).isTrue();
    assertThat(decision.reason()).contains("repay");
  }

  @Test
  void budgetOfStateBuysTheMostUsefulMoves() {
    List<Row> rows =
        PlanningCase.zipf(1000, 15, 4096, 1).rows().stream()
            .map(row -> new Row(row.cost(), 1e6, row.task(), row.home(), row.bucket()))
            .toList();
    List<LoadReport> reports = new PlanningCase(15, rows).reports(DEFAULTS, 1);
    Function<Double, Plan> within =
        budget -> RebalancePolicy.decide(reports, DEFAULTS, false, budget).plan();
    Plan small = within.apply(8e6);

    assertThat(within.apply(1e12).keys()).hasSizeGreaterThan(30);
    assertThat(small.keys()).hasSizeBetween(1, 8);
    assertThat(small.vectors()).isEmpty();
    assertThat(small.imbalance() - 1).isLessThan((small.imbalanceBefore() - 1) * 0.75);
    assertThat(within.apply(1.0).keys()).hasSizeBetween(1, 2);
  }

  @Test
  void largeStateStaysWhileTasksHaveRoomAndKeepTheTolerance() {
    List<Row> rows = even(2000, 2);
    IntStream.range(0, 150).forEach(i -> rows.add(new Row(1, 5, 0)));
    Function<Double, Plan> whenBusy =
        busy ->
            RebalancePolicy.decide(
                    new PlanningCase(2, rows).reports(DEFAULTS, busy), DEFAULTS, false, 400)
                .plan();

    assertThat(whenBusy.apply(0.7).movesNothing()).isTrue();
    assertThat(whenBusy.apply(1.0).movesNothing()).isFalse();
  }

  @Test
  void decisionArrivesEqualToTheOneSent() throws IOException {
    PlanSettings settings = settings(Algorithm.LEAN, 300);
    RebalanceDecision decision =
        RebalancePolicy.decide(
            PlanningCase.zipf(50_000, 30, 4096, 1).reports(settings, 1), settings, true);
    ObjectMapper cbor = new CBORMapper();
    assertThat(decision.plan().buckets()).isNotEmpty();
    assertThat(cbor.readValue(cbor.writeValueAsBytes(decision), RebalanceDecision.class))
        .isEqualTo(decision);
  }
}
