package io.evenkeel.planner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.planner.internal.PlanningCase.Row;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Judges any algorithm's plan by applying it to the true keys, with none of the planner's code. */
final class PlanVerifier {
  private static final Set<Algorithm> KEEP_TABLE_LIMIT =
      Set.of(Algorithm.LEAN, Algorithm.MIXED, Algorithm.MIXED_BF);

  record Result(Plan plan, int[] taskOf, double[] loads, double movedState, int tableSize) {
    double highest() {
      return Arrays.stream(loads).max().orElseThrow();
    }

    double imbalance() {
      return highest() / Arrays.stream(loads).average().orElseThrow();
    }
  }

  private PlanVerifier() {}

  static Result verify(PlanningCase input, PlanSettings settings) {
    List<TaskSummary> summaries = input.summaries(settings.degree(), 1);
    List<LoadReport> reports = summaries.stream().map(TaskSummary::report).toList();
    Plan plan = RebalancePolicy.decide(reports, settings, true).plan();
    assertThat(RebalancePolicy.decide(input.reports(settings, 1), settings, true).plan())
        .as("the same plan for the same input")
        .isEqualTo(plan);

    List<PlannedKey> keys = new ArrayList<>(plan.keys());
    summaries.forEach(summary -> keys.addAll(summary.name(plan.vectors())));
    Result result = apply(input, plan, keys, plan.buckets());
    Result before = apply(input, plan, List.of(), List.of());

    assertThat(result.tableSize())
        .as("the table as announced")
        .isLessThanOrEqualTo(plan.tableSize());
    if (KEEP_TABLE_LIMIT.contains(settings.algorithm())) {
      assertThat(result.tableSize()).isLessThanOrEqualTo(settings.maxTableSize());
    }
    double mean = Arrays.stream(before.loads()).average().orElseThrow();
    double namingError = plan.vectors().isEmpty() ? 1e-6 : 0.01;
    assertThat(result.highest())
        .as("the load as announced")
        .isBetween(
            (plan.imbalance() - namingError) * mean, (plan.imbalance() + namingError) * mean);
    if (before.tableSize() <= settings.maxTableSize()) {
      assertThat(plan.imbalance())
          .as("no worse than before")
          .isLessThanOrEqualTo(Math.max(plan.imbalanceBefore(), 1 + settings.tolerance()) + 1e-9);
    }
    return result;
  }

  private static Result apply(
      PlanningCase input, Plan plan, List<PlannedKey> keys, List<PlannedBucket> buckets) {
    Map<Object, KeyMove> keyMoves = new HashMap<>();
    for (PlannedKey key : keys) {
      assertThat(keyMoves.put(key.move().key().value(), key.move())).as("placed twice").isNull();
    }
    Map<Integer, BucketMove> bucketMoves = new HashMap<>();
    for (PlannedBucket bucket : buckets) {
      assertThat(bucketMoves.put(bucket.move().bucket(), bucket.move())).as("moved twice").isNull();
    }
    assertThat(bucketMoves).doesNotContainKey(KeySample.FIXED_HOME);
    int[] taskOf = new int[input.rows().size()];
    double[] loads = new double[input.tasks()];
    double movedState = 0;
    int tableSize = 0;
    for (int i = 0; i < taskOf.length; i++) {
      Row row = input.rows().get(i);
      BucketMove bucket = bucketMoves.get(row.bucket());
      KeyMove key = keyMoves.remove((long) i);
      if ((bucket != null && bucket.from() != row.home())
          || (key != null && key.from() != row.task())) {
        throw new AssertionError("key " + i + " is taken from a task that does not have it");
      }
      int home = bucket == null ? row.home() : bucket.to();
      taskOf[i] = key != null ? key.to() : row.task() == row.home() ? home : row.task();
      loads[taskOf[i]] += row.cost();
      movedState += taskOf[i] == row.task() ? 0 : row.state();
      tableSize += taskOf[i] == home ? 0 : 1;
    }
    assertThat(keyMoves).as("moves of unknown keys").isEmpty();
    return new Result(plan, taskOf, loads, movedState, tableSize);
  }
}
