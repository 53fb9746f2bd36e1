package io.evenkeel.bridge.internal.store;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Adds up the time in which a heartbeat's answer was overdue. One thread tells it of answers. */
final class StoreSilence {
  private static final long OVERDUE_NANOS = TaskLeases.HEARTBEAT.plusSeconds(1).toNanos();

  private final LongSupplier nanos;
  private volatile Answer last;

  private record Answer(long nanos, long silentBefore) {
    long silentAt(long now) {
      return silentBefore + Math.max(0, now - nanos - OVERDUE_NANOS);
    }
  }

  StoreSilence(LongSupplier nanos) {
    this.nanos = nanos;
    this.last = new Answer(nanos.getAsLong(), 0);
  }

  void onAnswer() {
    long now = nanos.getAsLong();
    last = new Answer(now, last.silentAt(now));
  }

  long millis() {
    return TimeUnit.NANOSECONDS.toMillis(last.silentAt(nanos.getAsLong()));
  }
}
