package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves that belong in one batch, with the load that they pause and the state that they ship.
 *
 * @param splits the keys to split, to spread anew or to join
 * @param activeTasks how many tasks are active after it, if that changes
 */
public record PlannedBatch(
    List<KeyMove> keys,
    List<BucketMove> buckets,
    List<Split> splits,
    double cost,
    double state,
    @Nullable Integer activeTasks) {
  /** Keeps a batch's message small, and its work for each task short. */
  private static final int MAX_MOVES = 1000;

  /** Splits ship no state, and do not wait for more than this to be copied. */
  private static final double STATE_BESIDE_SPLITS = 1 << 20;

  private PlannedBatch(List<KeyMove> keys, List<BucketMove> buckets, double cost, double state) {
    this(keys, buckets, List.of(), cost, state, null);
  }

  /** Moves that a user chose, whose weight nobody knows. */
  public static PlannedBatch of(List<KeyMove> keys) {
    return new PlannedBatch(keys, List.of(), 0, 0);
  }

  /** The same moves, with these splits. */
  public PlannedBatch splitting(List<Split> wanted) {
    return new PlannedBatch(keys, buckets, wanted, cost, state, activeTasks);
  }

  PlannedBatch activating(int tasks) {
    return new PlannedBatch(keys, buckets, splits, cost, state, tasks);
  }

  /**
   * Cuts a plan into steps within the limits. A move that is over them by itself goes alone.
   *
   * @param totalLoad the operator's load, in the unit of the moves' costs
   */
  public static List<PlannedBatch> cut(
      List<PlannedKey> keys,
      List<PlannedBucket> buckets,
      Routing routing,
      double totalLoad,
      MigrationLimits limits) {
    List<PlannedBatch> steps = new ArrayList<>();
    PlannedBatch filling = null;
    for (PlannedBatch unit : units(keys, buckets, routing)) {
      if (filling == null) {
        filling = unit;
      } else if (filling.cost + unit.cost <= limits.batchLoad() * totalLoad
          && filling.state + unit.state <= limits.batchState()
          && filling.moves() + unit.moves() <= MAX_MOVES) {
        filling = filling.plus(unit);
      } else {
        steps.add(filling);
        filling = unit;
      }
    }
    if (filling != null) {
      steps.add(filling);
    }
    return steps;
  }

  /** Puts a plan's splits before its other steps, since they bring the most relief. */
  static List<PlannedBatch> splittingFirst(List<Split> splits, List<PlannedBatch> moves) {
    if (splits.isEmpty()) {
      return moves;
    }
    List<PlannedBatch> steps = new ArrayList<>(moves);
    if (steps.isEmpty() || steps.get(0).state > STATE_BESIDE_SPLITS) {
      steps.add(0, of(List.of()));
    }
    steps.set(0, steps.get(0).splitting(splits));
    return steps;
  }

  /** The batch, with each move starting from where the routing has it now. */
  public Batch toBatch(Attempt attempt, Routing routing) {
    return new Batch(
            attempt,
            keys.stream()
                .map(move -> new KeyMove(move.key(), routing.taskOf(move.key()), move.to()))
                .toList(),
            buckets.stream()
                .map(
                    move -> new BucketMove(move.bucket(), routing.homeOf(move.bucket()), move.to()))
                .toList(),
            activeTasks)
        .splitting(splits, routing);
  }

  /**
   * The smallest steps, in the order to run them. A key's move stays with its bucket's, since apart
   * the bucket would undo it. Moves that free table entries go first, so that a plan cut short
   * leaves the table within its limit; then the heaviest, which bring the most relief.
   */
  private static List<PlannedBatch> units(
      List<PlannedKey> keys, List<PlannedBucket> buckets, Routing routing) {
    Map<Integer, PlannedBatch> withBucket = new TreeMap<>();
    for (PlannedBucket planned : buckets) {
      PlannedBatch unit =
          new PlannedBatch(List.of(), List.of(planned.move()), planned.cost(), planned.state());
      withBucket.put(planned.move().bucket(), unit);
    }
    List<PlannedBatch> units = new ArrayList<>();
    for (PlannedKey planned : keys) {
      PlannedBatch unit =
          new PlannedBatch(List.of(planned.move()), List.of(), planned.cost(), planned.state());
      int bucket = planned.move().key().bucket();
      if (withBucket.containsKey(bucket)) {
        withBucket.merge(bucket, unit, PlannedBatch::plus);
      } else {
        units.add(unit);
      }
    }
    units.addAll(withBucket.values());
    units.sort(
        Comparator.<PlannedBatch, Boolean>comparing(unit -> !unit.freesEntry(routing))
            .thenComparingDouble(unit -> -unit.cost));
    return units;
  }

  private boolean freesEntry(Routing routing) {
    return buckets.isEmpty() && keys.get(0).to() == routing.homeOf(keys.get(0).key().bucket());
  }

  private int moves() {
    return keys.size() + buckets.size();
  }

  private PlannedBatch plus(PlannedBatch other) {
    return new PlannedBatch(
        Stream.concat(keys.stream(), other.keys.stream()).toList(),
        Stream.concat(buckets.stream(), other.buckets.stream()).toList(),
        cost + other.cost,
        state + other.state);
  }
}
