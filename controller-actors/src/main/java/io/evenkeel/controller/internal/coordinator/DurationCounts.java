package io.evenkeel.controller.internal.coordinator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A histogram of durations.
 *
 * @param counts for each of {@link #BOUNDS_SECONDS}, those up to it and above the one before; last,
 *     those above all
 */
public record DurationCounts(List<Long> counts, double sumSeconds) {
  /** Nodes exchange the counts without these, so a release that changes them needs a new field. */
  public static final List<Double> BOUNDS_SECONDS =
      List.of(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0);

  static final DurationCounts EMPTY =
      new DurationCounts(Collections.nCopies(BOUNDS_SECONDS.size() + 1, 0L), 0);

  DurationCounts with(long nanos) {
    double seconds = (double) nanos / 1e9;
    int bucket = (int) BOUNDS_SECONDS.stream().filter(bound -> bound < seconds).count();
    List<Long> next = new ArrayList<>(counts);
    next.set(bucket, next.get(bucket) + 1);
    return new DurationCounts(List.copyOf(next), sumSeconds + seconds);
  }
}
