package io.evenkeel.bench.internal.storm;

import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How much is measured, and the settings that all peers share.
 *
 * @param peers those to run where no target needs them
 * @param allSections whether those peers run in every section, or but for fields only in the steady
 *     one
 */
public record BenchEffort(
    int repeats,
    int seconds,
    long intervalMillis,
    int maxPending,
    Set<GroupingPeer> peers,
    boolean allSections) {
  static final int INTERVALS_PER_SHIFT = 20;

  /** Those of a section's further peers that are to run, outside the steady section. */
  Set<GroupingPeer> among(Set<GroupingPeer> further) {
    return further.stream()
        .filter(peer -> peers.contains(peer) && (allSections || peer == GroupingPeer.FIELDS))
        .collect(Collectors.toSet());
  }

  Duration length() {
    return Duration.ofSeconds(seconds);
  }

  Duration intervals(long count) {
    return Duration.ofMillis(intervalMillis * count);
  }

  /** So long that the second half starts with a shift, and has only whole periods. */
  Duration lengthWithDrift() {
    Duration twoPeriods = intervals(2L * INTERVALS_PER_SHIFT);
    return twoPeriods.multipliedBy(1 + length().minusMillis(1).dividedBy(twoPeriods));
  }
}
