package io.evenkeel.protocol.internal.routing;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The moves of one migration. They all happen, or none does.
 *
 * @param activeTasks how many tasks are active after it, if that changes
 */
public record Batch(
    Attempt attempt, List<KeyMove> keys, List<BucketMove> buckets, @Nullable Integer activeTasks) {

  public Batch(Attempt attempt, List<KeyMove> keys, List<BucketMove> buckets) {
    this(attempt, keys, buckets, null);
  }

  /** The tasks that lose keys, each with the tasks that gain them. */
  public SortedMap<Integer, Set<Integer>> transfers() {
    SortedMap<Integer, Set<Integer>> transfers = new TreeMap<>();
    keys.forEach(move -> add(transfers, move.from(), move.to()));
    buckets.forEach(move -> add(transfers, move.from(), move.to()));
    return transfers;
  }

  private static void add(Map<Integer, Set<Integer>> transfers, int from, int to) {
    if (from != to) {
      transfers.computeIfAbsent(from, task -> new TreeSet<>()).add(to);
    }
  }
}
