package io.evenkeel.planner.internal.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;
import java.util.Objects;

/**
 * What to move. Each task names the keys of the vectors that leave it.
 *
 * @param imbalance max/mean load expected after the plan
 * @param tooHot the keys that fit on no task, heaviest first
 * @param splits the keys to split, to spread anew or to join
 */
public record Plan(
    List<PlannedKey> keys,
    List<KeyVector> vectors,
    List<PlannedBucket> buckets,
    double imbalanceBefore,
    double imbalance,
    boolean balanced,
    int tableSize,
    List<Key> tooHot,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Split> splits) {
  /** Messages leave out an empty list of splits. */
  public Plan {
    splits = Objects.requireNonNullElse(splits, List.of());
  }

  public boolean movesNothing() {
    return keys.isEmpty() && vectors.isEmpty() && buckets.isEmpty() && splits.isEmpty();
  }
}
