package io.evenkeel.protocol.internal.worker;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * When a task resets the timeouts of the tuples that wait for it. It applies no tuple while resets
 * wait to leave, so the next are due no sooner than half a period after they have. A long backlog
 * could otherwise take all of the task's time, and never shrink.
 */
public final class TimeoutResets implements TaskTimer {
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final long periodNanos;
  private final TimeSource ticker;
  private final BooleanSupplier blocked;
  private final Runnable resetAll;
  private long dueNanos;
  private long sentNanos;
  private boolean leaving;

  /**
   * Starts the first period.
   *
   * @param blocked whether emits wait to leave
   */
  public TimeoutResets(
      long periodMillis, TimeSource ticker, BooleanSupplier blocked, Runnable resetAll) {
    this.periodNanos = TimeUnit.MILLISECONDS.toNanos(periodMillis);
    this.ticker = ticker;
    this.blocked = blocked;
    this.resetAll = resetAll;
    this.dueNanos = ticker.nanos() + periodNanos;
  }

  @Override
  public long delayNanos() {
    return dueNanos - ticker.nanos();
  }

  @Override
  public void onTime() {
    long now = ticker.nanos();
    if (blocked.getAsBoolean()) {
      // More resets would only pile up behind the emits that wait.
      dueNanos = now + RECHECK_NANOS;
    } else if (leaving) {
      leaving = false;
      dueNanos = now + Math.max(periodNanos / 2, periodNanos - (now - sentNanos));
    } else {
      resetAll.run();
      sentNanos = now;
      leaving = blocked.getAsBoolean();
      dueNanos = now + (leaving ? RECHECK_NANOS : periodNanos);
    }
  }
}
