package io.evenkeel.protocol.internal.once;

import java.util.function.LongSupplier;

/**
 * The time by which a task's ids grow old. It stops while the store is away, since the tuples that
 * wait for it are not acked, and may be replayed however long that takes.
 */
final class HorizonClock {
  /** A checkpoint that takes longer than this counts for only this long. */
  private static final long STALL_MILLIS = 1000;

  private final LongSupplier source;
  private long stoppedMillis;
  private long waitingSince;
  private int waiting;

  HorizonClock(LongSupplier source) {
    this.source = source;
  }

  long millis() {
    long now = source.getAsLong();
    return now - stoppedMillis - stalled(now);
  }

  void onApplied() {
    if (waiting++ == 0) {
      waitingSince = source.getAsLong();
    }
  }

  void onStored() {
    long now = source.getAsLong();
    stoppedMillis += stalled(now);
    waitingSince = now;
    waiting--;
  }

  private long stalled(long now) {
    return waiting == 0 ? 0 : Math.max(0, now - waitingSince - STALL_MILLIS);
  }
}
