package io.evenkeel.planner.internal.model;

import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a finished placement changes in the routing. */
public final class RoutingEdits {
  private final Placement placement;
  private final BalancingProblem problem;
  private final List<PlannedKey> keys = new ArrayList<>();
  private final List<KeyVector> vectors = new ArrayList<>();
  private final List<PlannedBucket> buckets = new ArrayList<>();
  private final Map<Integer, Integer> newHomes = new HashMap<>();
  private final BitSet losesBuckets = new BitSet();
  private int tableSize;

  public RoutingEdits(Placement placement) {
    this.placement = placement;
    problem = placement.problem;
    List<GroupPortion> moves = placement.moves();
    for (GroupPortion move : moves) {
      if (move.group().pinned != null) {
        moveBucket(move.group(), move.task(), move.group().pinned);
      }
    }
    for (GroupPortion move : moves) {
      if (move.group().pinned == null) {
        moveKeys(move.group(), move.task(), move.count());
      }
    }
    for (MovableGroup entry : problem.entries) {
      tableSize += entry.task == homeAfter(entry) ? 0 : placement.held(entry, entry.task);
    }
  }

  private void moveBucket(MovableGroup bucket, int to, List<MovableGroup> pinned) {
    buckets.add(
        new PlannedBucket(
            new BucketMove(bucket.bucket, bucket.task, to), bucket.cost, bucket.state));
    newHomes.put(bucket.bucket, to);
    losesBuckets.set(bucket.task);
    for (MovableGroup key : pinned) {
      if (key.named != null && placement.held(key, key.task) == 1) {
        keys.add(new PlannedKey(new KeyMove(key.named.key(), key.task, key.task), 0, 0));
        tableSize++;
      }
    }
  }

  private void moveKeys(MovableGroup group, int task, int count) {
    if (group.named != null) {
      int to = group.gone() && task == group.home ? homeAfter(group) : task;
      keys.add(
          new PlannedKey(new KeyMove(group.named.key(), group.task, to), group.cost, group.state));
      tableSize += to == homeAfter(group) ? 0 : 1;
    } else if (group.vector != null) {
      vectors.add(
          new KeyVector(task, group.task, group.home, group.vector.cost(), group.state, count));
      // An unnamed key that goes home still needs its entry if its bucket is one that leaves.
      tableSize += task == group.home && !losesBuckets.get(task) ? 0 : count;
    }
  }

  private int homeAfter(MovableGroup group) {
    return newHomes.getOrDefault(group.bucket, group.home);
  }

  int tableSize() {
    return tableSize;
  }

  public Plan plan() {
    return new Plan(
        List.copyOf(keys),
        List.copyOf(vectors),
        List.copyOf(buckets),
        problem.imbalance(new Placement(problem).times()[0]),
        problem.imbalance(placement.times()[0]),
        problem.tolerates(placement.highestLoad()),
        tableSize,
        problem.tooHot(),
        List.of());
  }
}
