package io.evenkeel.planner.internal.model;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;

/**
 * What to move. Each task names the keys of the vectors that leave it.
 *
 * @param imbalance max/mean load expected after the plan
 * @param tooHot the keys that fit on no task, heaviest first
 */
public record Plan(
    List<PlannedKey> keys,
    List<KeyVector> vectors,
    List<PlannedBucket> buckets,
    double imbalanceBefore,
    double imbalance,
    boolean balanced,
    int tableSize,
    List<Key> tooHot) {

  public boolean movesNothing() {
    return keys.isEmpty() && vectors.isEmpty() && buckets.isEmpty();
  }
}
