package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.scaling.ScalingPlanner;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ScalingTest {
  private static final int KEYS = 3000;
  private static final List<Key> NAMES =
      IntStream.range(0, KEYS).mapToObj(rank -> Key.of("k" + rank)).toList();

  @Test
  void growingByAThirdMovesAboutAThirdAndLeavesTheLoadEven() {
    Routing before = balanced(8);

    Plan plan = ScalingPlanner.plan(before, reports(before), 8, 12, 0.08);

    Routing after = apply(before, plan, 12);
    assertThat(imbalance(after)).isLessThan(1.1).isCloseTo(plan.imbalance(), within(0.001));
    assertThat(share(before, after, rank -> 1)).as("keys").isLessThan(0.38);
    assertThat(share(before, after, ScalingTest::cost)).as("load").isLessThan(0.38);
    assertThat(after.table()).hasSize(plan.tableSize());
  }

  @Test
  void withNoReportsEveryTaskStillGetsItsShareOfBuckets() {
    Routing before = Routing.initial(3);

    Routing after = apply(before, ScalingPlanner.plan(before, List.of(), 3, 8, 0.08), 8);

    assertThat(bucketCounts(after)).allMatch(count -> Math.abs(count - Buckets.COUNT / 8) <= 2);
  }

  @Test
  void aScalingThatWasCutShortEndsAsEvenAsOneThatWasNot() {
    Routing before = Routing.initial(4);
    List<BucketMove> some =
        ScalingPlanner.plan(before, List.of(), 4, 6, 0).buckets().stream()
            .limit(500)
            .map(PlannedBucket::move)
            .toList();
    Routing halfway = before.after(new Batch(new Attempt(0, 1), List.of(), some, 6));

    Routing after = apply(halfway, ScalingPlanner.plan(halfway, reports(halfway), 4, 6, 0), 6);

    assertThat(bucketCounts(after)).allMatch(count -> count > Buckets.COUNT / 6 / 2);
    assertThat(imbalance(after)).isLessThan(1.1);
  }

  /** Applying a plan fails if it leaves a key or a bucket on a task that is no longer active. */
  @Property(tries = 25, seed = "1")
  void anyScalingEmptiesLeavingTasksAndAddsNoEntry(
      @ForAll @IntRange(min = 1, max = 20) int from, @ForAll @IntRange(min = 1, max = 20) int to) {
    Routing before = balanced(from);

    Routing after = apply(before, ScalingPlanner.plan(before, reports(before), from, to, 0.08), to);

    assertThat(after.table().size()).isLessThanOrEqualTo(before.table().size());
    assertThat(NAMES.stream().map(after::taskOf).distinct()).hasSize(to);
    if (to <= from) {
      assertThat(NAMES)
          .allMatch(key -> before.taskOf(key) >= to || before.taskOf(key) == after.taskOf(key));
    }
  }

  private static double cost(int rank) {
    return 1000 * Math.pow(rank + 2, -0.85);
  }

  private static Routing balanced(int tasks) {
    Routing hashed = Routing.initial(tasks);
    PlanSettings exact = new PlanSettings(Algorithm.MIXED, 0.02, 1.5, 3000, 0);
    return apply(hashed, Planner.plan(reports(hashed), exact).plan(), tasks);
  }

  private static List<LoadReport> reports(Routing routing) {
    List<KeySample> samples =
        IntStream.range(0, routing.tasks()).mapToObj(task -> new KeySample(task, KEYS)).toList();
    for (int rank = 0; rank < KEYS; rank++) {
      Key key = NAMES.get(rank);
      samples
          .get(routing.taskOf(key))
          .add(key.value(), key.bucket(), routing.homeOf(key.bucket()), cost(rank), 1);
    }
    return samples.stream()
        .map(sample -> TaskSummary.of(sample, new TaskActivity(0, 1, 1, 1), 0).report())
        .toList();
  }

  private static Routing apply(Routing routing, Plan plan, int tasks) {
    return routing.after(
        new Batch(
            new Attempt(routing.epoch(), 1),
            plan.keys().stream().map(PlannedKey::move).toList(),
            plan.buckets().stream().map(PlannedBucket::move).toList(),
            tasks));
  }

  private static double imbalance(Routing routing) {
    double[] loads = new double[routing.tasks()];
    IntStream.range(0, KEYS).forEach(rank -> loads[routing.taskOf(NAMES.get(rank))] += cost(rank));
    return Arrays.stream(loads).max().orElseThrow() / Arrays.stream(loads).average().orElseThrow();
  }

  private static double share(Routing before, Routing after, ToDoubleFunction<Integer> weight) {
    double moved =
        IntStream.range(0, KEYS)
            .filter(rank -> before.taskOf(NAMES.get(rank)) != after.taskOf(NAMES.get(rank)))
            .mapToDouble(weight::applyAsDouble)
            .sum();
    return moved / IntStream.range(0, KEYS).mapToDouble(weight::applyAsDouble).sum();
  }

  private static List<Integer> bucketCounts(Routing routing) {
    int[] counts = new int[routing.tasks()];
    IntStream.range(0, Buckets.COUNT).forEach(bucket -> counts[routing.homeOf(bucket)]++);
    return Arrays.stream(counts).boxed().toList();
  }
}
