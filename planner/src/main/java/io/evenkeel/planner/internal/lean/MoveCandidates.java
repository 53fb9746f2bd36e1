package io.evenkeel.planner.internal.lean;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeySample;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The ways in which a task can give up load. Vectors and buckets hold the same keys, and a report
 * does not say which is in which, so a plan takes from only one of a task's offers.
 */
final class MoveCandidates {
  private final BalancingProblem problem;
  private final Map<Integer, List<List<MovableGroup>>> withBuckets = new HashMap<>();

  private static final class Bucket {
    final List<MovableGroup> pinned = new ArrayList<>();
    double cost;
    double state;
  }

  MoveCandidates(BalancingProblem problem) {
    this.problem = problem;
  }

  List<MovableGroup> keys(int task) {
    return problem.lots(task);
  }

  /**
   * Two offers: buckets whose heavy keys stay behind or move by themselves, and whole buckets,
   * which need no table entry at all.
   */
  List<List<MovableGroup>> buckets(int task) {
    return withBuckets.computeIfAbsent(
        task,
        t -> {
          int buckets = Math.max(1, problem.reports.get(t).buckets().size());
          double heavy = Math.min(problem.loads[t], problem.mean) / buckets;
          return List.of(offer(t, heavy), offer(t, Double.POSITIVE_INFINITY));
        });
  }

  private List<MovableGroup> offer(int task, double heavy) {
    Map<Integer, Bucket> buckets = new LinkedHashMap<>();
    for (BucketLoad load : problem.reports.get(task).buckets()) {
      Bucket bucket = buckets.computeIfAbsent(load.bucket(), id -> new Bucket());
      bucket.cost = problem.forecast.cost(task, load);
      bucket.state = load.state();
    }
    List<MovableGroup> groups = new ArrayList<>();
    for (MovableGroup group : problem.lots(task)) {
      if (group.inTable() || (group.named != null && group.bucket == KeySample.FIXED_HOME)) {
        groups.add(group);
      } else if (group.named != null) {
        Bucket bucket = buckets.computeIfAbsent(group.bucket, id -> new Bucket());
        if (group.cost > heavy) {
          bucket.pinned.add(group);
          groups.add(group);
        } else {
          bucket.cost += group.cost;
          bucket.state += group.state;
        }
      }
    }
    buckets.forEach(
        (id, sum) ->
            groups.add(
                new MovableGroup(problem.nextId(), task, id, sum.cost, sum.state, sum.pinned)));
    return groups;
  }
}
