package io.evenkeel.protocol.internal.routing;

import java.util.List;

/**
 * Splits a key, spreads it anew, or joins it.
 *
 * @param from its owner before the batch, and {@code to} its owner after it
 * @param before the tasks that it was split over
 */
public record SplitChange(Split split, int from, int to, List<Integer> before) {
  /** The tasks that it is newly split over. The owner hands them some of its waiting tuples. */
  public List<Integer> joining() {
    return split.tasks().stream().filter(task -> task != from && !before.contains(task)).toList();
  }

  /** The tasks that it is no longer split over. They hand all they have of it to the owner. */
  public List<Integer> leaving() {
    return before.stream().filter(task -> task != to && !split.includes(task)).toList();
  }
}
