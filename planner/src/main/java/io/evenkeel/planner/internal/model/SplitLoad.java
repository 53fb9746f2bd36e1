package io.evenkeel.planner.internal.model;

import io.evenkeel.protocol.internal.key.Key;
import java.util.List;
import java.util.Set;

/**
 * The load of split keys, which no move of a key or a bucket shifts. Their owners report it, but do
 * not carry it.
 *
 * @param placed by task: what it takes of that load; empty if none is placed
 * @param unplaced what will go wherever the moves leave room, and so only raises the mean
 */
public record SplitLoad(Set<Key> keys, List<Double> placed, double unplaced) {
  public static final SplitLoad NONE = new SplitLoad(Set.of(), List.of(), 0);

  double on(int task) {
    return placed.isEmpty() ? 0 : placed.get(task);
  }
}
