package io.evenkeel.planner.internal.split;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On exact costs. What noise does is in {@code SplitStreamTest}. */
class SplitPolicyTest {
  private static final Key HOT = Key.of(0);

  @ParameterizedTest
  @EnumSource
  void everyAlgorithmEvensOutAKeyWithAThirdOfTheLoadAndThenRests(Algorithm algorithm) {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 0.3);
    operator.settings = PlanSettings.DEFAULTS.withAlgorithm(algorithm);

    Plan plan = operator.rebalance();

    assertThat(plan.splits()).extracting(Split::key).containsExactly(HOT);
    assertThat(plan.imbalanceBefore()).isGreaterThan(4.5);
    assertThat(plan.tooHot()).isEmpty();
    assertThat(operator.imbalance()).isLessThan(1.02);
    assertThat(
            SplitPolicy.atAGlance(operator.reports(), operator.routing.splits(), operator.settings))
        .hasValueSatisfying(decision -> assertThat(decision.plan().movesNothing()).isTrue());
  }

  @Test
  void aHotKeyTakesOnlyTheTasksThatHaveRoomAndMovesNothing() {
    ExactOperator operator = new ExactOperator(6, new double[100]);
    // Three tasks are full, and the hot key is just enough for the other three.
    List<Integer> full =
        IntStream.range(0, 6)
            .filter(task -> task != operator.routing.taskOf(HOT))
            .limit(3)
            .boxed()
            .toList();
    for (int task : full) {
      IntStream.range(1, 100)
          .filter(key -> operator.routing.taskOf(Key.of(key)) == task)
          .limit(1)
          .forEach(key -> operator.costs[key] = 10);
    }
    operator.costs[0] = 30;

    Plan plan = operator.rebalance();

    assertThat(operator.partsOf(0)).hasSize(3).doesNotContainAnyElementsOf(full);
    assertThat(plan.keys()).isEmpty();
    assertThat(plan.imbalance()).isCloseTo(1, within(1e-9));
  }

  @Test
  void aKeyJustAboveAShareGetsFewTasksAndOtherKeysMakeRoom() {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 1.2 / 15);

    operator.rebalance();

    assertThat(operator.partsOf(0)).hasSizeBetween(2, 5);
    assertThat(operator.imbalance()).isLessThan(1.03);
  }

  @Test
  void aKeyIsJoinedWellBelowTheShareThatSplitIt() {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 0.05);
    List<Boolean> split = new ArrayList<>();
    for (double shares : new double[] {0.95, 1.1, 0.9, 1.1, 0.85, 0.7, 0.95}) {
      operator.heat(shares / 15);
      operator.rebalance();
      split.add(!operator.partsOf(0).isEmpty());
      assertThat(operator.imbalance()).isLessThan(1.08);
    }

    assertThat(split).containsExactly(false, true, true, true, true, false, false);
  }

  @Test
  void aKeyKeepsItsTasksAsItGrowsAndGivesSomeUpOnceItHasShrunk() {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 0.12);
    operator.rebalance();
    List<Integer> first = operator.partsOf(0);

    operator.heat(0.5);
    operator.rebalance();
    assertThat(operator.partsOf(0)).containsAll(first).hasSize(15);

    operator.heat(0.08);
    operator.rebalance();
    assertThat(operator.partsOf(0)).hasSizeBetween(2, 5);
    assertThat(operator.imbalance()).isLessThan(1.08);
  }

  @Test
  void sharesThatOnlyBacklogsWouldCorrectAreSetRight() {
    ExactOperator operator = ExactOperator.withOneHotKey(2, 0.8);
    operator.split(new Split(HOT, List.of(new Split.Part(0, 0.9), new Split.Part(1, 0.1))));

    Plan plan = operator.rebalance();

    assertThat(plan.splits().get(0).parts())
        .allSatisfy(part -> assertThat(part.share()).isCloseTo(0.5, within(0.02)));
  }

  @Test
  void aKeyIsNotSplitBecauseTheLoadOfASplitOneIsReportedLate() {
    ExactOperator operator = ExactOperator.withOneHotKey(4, 0.5);
    operator.costs[1] = 1400;
    operator.rebalance();
    operator.busy = 1;
    operator.applied = Arrays.stream(operator.costs).sum() / 4;

    operator.costs[0] /= 3;
    operator.costs[1] = 1500;
    operator.rebalance();

    assertThat(operator.partsOf(1)).isEmpty();
  }

  @Test
  void theFirstKeyIsSplitAlthoughItsTaskWorksOffMoreThanArrives() {
    ExactOperator operator = ExactOperator.withOneHotKey(4, 0.9);
    operator.applied = 2 * Arrays.stream(operator.costs).sum();

    assertThat(operator.plan(false).splits()).extracting(Split::key).containsExactly(HOT);
  }

  @Test
  void aLooseToleranceIsHonoured() {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 1.3 / 15);
    operator.settings = new PlanSettings(Algorithm.LEAN, 0.5, 1.5, 3000, 8);

    assertThat(operator.plan(false).splits()).isEmpty();
  }

  @Test
  void anIdleOperatorSplitsOnlyOnRequestAndAPauseJoinsNothing() {
    ExactOperator operator = ExactOperator.withOneHotKey(15, 0.3);
    operator.busy = 0.01;
    assertThat(operator.plan(false).movesNothing()).isTrue();
    operator.follow(operator.plan(true), 15);
    assertThat(operator.partsOf(0)).isNotEmpty();

    operator.busy = 0;
    Arrays.fill(operator.costs, 0);
    assertThat(operator.plan(false).movesNothing()).isTrue();
    assertThat(operator.plan(true).splits()).isEmpty();
  }

  @Test
  void aSplitKeyThatNoTaskReportsIsJoined() {
    ExactOperator operator = ExactOperator.withOneHotKey(4, 0.001);
    operator.split(Split.even(Key.of("gone"), List.of(0, 1)));

    assertThat(operator.plan(false).splits()).containsExactly(Split.joined(Key.of("gone")));
  }

  @Test
  void scalingSplitsAndJoinsByTheNewShare() {
    ExactOperator operator = ExactOperator.withOneHotKey(3, 0.2);
    operator.rebalance();
    assertThat(operator.partsOf(0)).isEmpty();

    assertThat(operator.scale(20).balanced()).isTrue();
    assertThat(operator.partsOf(0)).hasSizeGreaterThanOrEqualTo(4);

    operator.scale(10);
    assertThat(operator.imbalance()).isLessThan(1.08);

    operator.scale(2);
    assertThat(operator.routing.splits()).isEmpty();
    assertThat(operator.imbalance()).isLessThan(1.08);
  }

  /** Any skew, with table entries, and splits that a user might have asked for. */
  private static ExactOperator anyOperator(Random random, Algorithm algorithm) {
    int tasks = random.nextInt(1, 13);
    double skew = random.nextDouble(2.5);
    double[] costs =
        IntStream.rangeClosed(1, random.nextInt(1, random.nextBoolean() ? 20 : 1500))
            .mapToDouble(rank -> 1e4 * Math.pow(rank, -skew))
            .toArray();
    ExactOperator operator = new ExactOperator(tasks, costs);
    operator.settings =
        new PlanSettings(
            algorithm,
            new double[] {0, 0.02, 0.08, 0.3}[random.nextInt(4)],
            1.5,
            new int[] {0, 20, 3000}[random.nextInt(3)],
            random.nextBoolean() ? 0 : 8);
    if (random.nextBoolean()) {
      operator.rebalance();
      costs[random.nextInt(costs.length)] = random.nextDouble(2e4);
      costs[0] *= random.nextDouble(2);
    }
    for (int left = random.nextInt(3); left > 0; left--) {
      List<Integer> all = new ArrayList<>(IntStream.range(0, tasks).boxed().toList());
      Collections.shuffle(all, random);
      operator.split(
          Split.even(
              Key.of(random.nextInt(Math.min(5, costs.length))),
              all.subList(0, random.nextInt(tasks + 1))));
    }
    return operator;
  }

  @Property(tries = 250, seed = "1", shrinking = ShrinkingMode.OFF)
  void everyPlanDoesWhatItSays(
      @ForAll long seed, @ForAll Algorithm algorithm, @ForAll boolean forced) {
    ExactOperator operator = anyOperator(new Random(seed), algorithm);
    List<Key> splitBefore = operator.routing.splits().stream().map(Split::key).toList();
    double before = operator.imbalance();
    Plan plan = operator.plan(forced);
    assertThat(operator.plan(forced)).isEqualTo(plan);
    if (splitBefore.isEmpty()
        && Arrays.stream(operator.costs).max().orElseThrow() <= operator.share()) {
      assertThat(plan)
          .isEqualTo(RebalancePolicy.decide(operator.reports(), operator.settings, forced).plan());
    }

    operator.follow(plan, operator.routing.tasks());

    assertThat(plan.imbalanceBefore()).isCloseTo(before, within(0.01));
    assertThat(plan.imbalance()).isCloseTo(operator.imbalance(), within(0.02));
    assertThat(operator.routing.table().size()).isLessThanOrEqualTo(plan.tableSize());
    for (Split split : operator.routing.splits()) {
      assertThat(operator.costOf(split.key()) / operator.share())
          .isGreaterThan(splitBefore.contains(split.key()) ? 0.79 : 1);
      assertThat(split.parts().stream().mapToDouble(Split.Part::share).sum())
          .isCloseTo(1, within(1e-9));
      assertThat(
              !plan.splits().contains(split)
                  || split.includes(operator.routing.taskOf(split.key())))
          .as("the owner takes a part")
          .isTrue();
    }
  }

  @Property(tries = 120, seed = "2", shrinking = ShrinkingMode.OFF)
  void aSteadyStreamComesToRestWithNoKeyTooHot(@ForAll long seed, @ForAll Algorithm algorithm) {
    ExactOperator operator = anyOperator(new Random(seed), algorithm);
    IntStream.range(0, 5).forEach(round -> operator.rebalance());

    Plan plan = operator.plan(false);

    assertThat(plan.splits()).isEmpty();
    assertThat(plan.tooHot()).isEmpty();
  }

  @Property(tries = 60, seed = "3", shrinking = ShrinkingMode.OFF)
  void everyScalingDoesWhatItSays(@ForAll long seed) {
    Random random = new Random(seed);
    ExactOperator operator = anyOperator(random, Algorithm.LEAN);
    double before = operator.imbalance();

    Plan plan = operator.scale(random.nextInt(1, 20));

    assertThat(plan.imbalanceBefore()).isCloseTo(before, within(0.01));
    assertThat(plan.imbalance()).isCloseTo(operator.imbalance(), within(0.02));
    assertThat(
            IntStream.range(0, operator.costs.length)
                .filter(key -> operator.partsOf(key).isEmpty()))
        .allMatch(key -> operator.costs[key] <= 1.31 * operator.share());
  }
}
