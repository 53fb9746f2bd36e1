package io.evenkeel.planner.internal;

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
final class Offers {
  private final Problem problem;
  private final Map<Integer, List<List<Lot>>> withBuckets = new HashMap<>();

  private static final class Bucket {
    final List<Lot> pinned = new ArrayList<>();
    double cost;
    double state;
  }

  Offers(Problem problem) {
    this.problem = problem;
  }

  List<Lot> keys(int task) {
    return problem.lots(task);
  }

  /**
   * Two offers: buckets whose heavy keys stay behind or move by themselves, and whole buckets,
   * which need no table entry at all.
   */
  List<List<Lot>> buckets(int task) {
    return withBuckets.computeIfAbsent(
        task,
        t -> {
          int buckets = Math.max(1, problem.reports.get(t).buckets().size());
          double heavy = Math.min(problem.loads[t], problem.mean) / buckets;
          return List.of(offer(t, heavy), offer(t, Double.POSITIVE_INFINITY));
        });
  }

  private List<Lot> offer(int task, double heavy) {
    Map<Integer, Bucket> buckets = new LinkedHashMap<>();
    for (BucketLoad load : problem.reports.get(task).buckets()) {
      Bucket bucket = buckets.computeIfAbsent(load.bucket(), id -> new Bucket());
      bucket.cost = load.cost();
      bucket.state = load.state();
    }
    List<Lot> lots = new ArrayList<>();
    for (Lot lot : problem.lots(task)) {
      if (lot.inTable() || (lot.named != null && lot.bucket == KeySample.FIXED_HOME)) {
        lots.add(lot);
      } else if (lot.named != null) {
        Bucket bucket = buckets.computeIfAbsent(lot.bucket, id -> new Bucket());
        if (lot.cost > heavy) {
          bucket.pinned.add(lot);
          lots.add(lot);
        } else {
          bucket.cost += lot.cost;
          bucket.state += lot.state;
        }
      }
    }
    buckets.forEach(
        (id, sum) ->
            lots.add(new Lot(problem.nextId(), task, id, sum.cost, sum.state, sum.pinned)));
    return lots;
  }
}
