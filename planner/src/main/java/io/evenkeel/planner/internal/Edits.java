package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a finished placement changes in the routing. */
final class Edits {
  private final Placement placement;
  private final Problem problem;
  private final List<PlannedKey> keys = new ArrayList<>();
  private final List<KeyVector> vectors = new ArrayList<>();
  private final List<PlannedBucket> buckets = new ArrayList<>();
  private final Map<Integer, Integer> newHomes = new HashMap<>();
  private final BitSet losesBuckets = new BitSet();
  private int tableSize;

  Edits(Placement placement) {
    this.placement = placement;
    problem = placement.problem;
    List<Share> moves = placement.moves();
    for (Share move : moves) {
      if (move.lot().pinned != null) {
        moveBucket(move.lot(), move.task(), move.lot().pinned);
      }
    }
    for (Share move : moves) {
      if (move.lot().pinned == null) {
        moveKeys(move.lot(), move.task(), move.count());
      }
    }
    for (Lot entry : problem.entries) {
      tableSize += entry.task == homeAfter(entry) ? 0 : placement.held(entry, entry.task);
    }
  }

  private void moveBucket(Lot bucket, int to, List<Lot> pinned) {
    buckets.add(
        new PlannedBucket(
            new BucketMove(bucket.bucket, bucket.task, to), bucket.cost, bucket.state));
    newHomes.put(bucket.bucket, to);
    losesBuckets.set(bucket.task);
    for (Lot key : pinned) {
      if (key.named != null && placement.held(key, key.task) == 1) {
        keys.add(new PlannedKey(new KeyMove(key.named.key(), key.task, key.task), 0, 0));
        tableSize++;
      }
    }
  }

  private void moveKeys(Lot lot, int task, int count) {
    if (lot.named != null) {
      int to = lot.gone() && task == lot.home ? homeAfter(lot) : task;
      keys.add(new PlannedKey(new KeyMove(lot.named.key(), lot.task, to), lot.cost, lot.state));
      tableSize += to == homeAfter(lot) ? 0 : 1;
    } else {
      vectors.add(new KeyVector(task, lot.task, lot.home, lot.cost, lot.state, count));
      // An unnamed key that goes home still needs its entry if its bucket is one that leaves.
      tableSize += task == lot.home && !losesBuckets.get(task) ? 0 : count;
    }
  }

  private int homeAfter(Lot lot) {
    return newHomes.getOrDefault(lot.bucket, lot.home);
  }

  int tableSize() {
    return tableSize;
  }

  Plan plan() {
    List<KeyLoad> tooHot = new ArrayList<>();
    for (int task = 0; task < problem.tasks && !problem.tolerates(problem.heaviest()); task++) {
      for (Lot lot : problem.lots(task)) {
        if (lot.named != null && !problem.tolerates(lot.cost)) {
          tooHot.add(lot.named);
        }
      }
    }
    return new Plan(
        List.copyOf(keys),
        List.copyOf(vectors),
        List.copyOf(buckets),
        problem.imbalance(new Placement(problem).highestLoad()),
        problem.imbalance(placement.highestLoad()),
        problem.tolerates(placement.highestLoad()),
        tableSize,
        tooHot.stream()
            .sorted(Comparator.comparingDouble(KeyLoad::cost).reversed())
            .map(KeyLoad::key)
            .toList());
  }
}
