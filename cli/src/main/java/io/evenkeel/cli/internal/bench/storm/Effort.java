package io.evenkeel.cli.internal.bench.storm;

import java.time.Duration;
import java.util.Set;

/**
 * How much is measured, and the settings that all peers share.
 *
 * @param peers those to run where no target needs them
 */
public record Effort(
    int repeats, int seconds, long intervalMillis, int maxPending, Set<Peer> peers) {
  static final int INTERVALS_PER_SHIFT = 20;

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
