package io.evenkeel.planner.internal.split;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** What a plan's moves leave for the split keys to go by. */
final class PlannedMoves {
  private PlannedMoves() {}

  /** The tasks' loads after the moves, given what each key of a vector costs. */
  static double[] loadsAfter(Plan plan, double[] before, ToDoubleFunction<KeyVector> cost) {
    double[] loads = before.clone();
    for (PlannedKey key : plan.keys()) {
      loads[key.move().from()] -= key.cost();
      loads[key.move().to()] += key.cost();
    }
    for (PlannedBucket bucket : plan.buckets()) {
      loads[bucket.move().from()] -= bucket.cost();
      loads[bucket.move().to()] += bucket.cost();
    }
    for (KeyVector vector : plan.vectors()) {
      double all = cost.applyAsDouble(vector) * vector.count();
      loads[vector.task()] -= all;
      loads[vector.next()] += all;
    }
    return loads;
  }

  /** The keys, each with its owner after the moves. One in the table stays if its bucket goes. */
  static List<HotKey> ownersAfter(Plan plan, List<HotKey> keys) {
    return keys.stream().map(key -> key.ownedBy(ownerAfter(plan, key))).toList();
  }

  private static int ownerAfter(Plan plan, HotKey hot) {
    Predicate<BucketMove> carries =
        move -> move.bucket() == hot.key().bucket() && move.from() == hot.owner();
    return plan.keys().stream()
        .map(PlannedKey::move)
        .filter(move -> move.key().equals(hot.key()))
        .map(KeyMove::to)
        .findFirst()
        .or(
            () ->
                plan.buckets().stream()
                    .map(PlannedBucket::move)
                    .filter(carries)
                    .map(BucketMove::to)
                    .findFirst())
        .orElse(hot.owner());
  }
}
