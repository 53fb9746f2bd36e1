package io.evenkeel.protocol.internal.worker;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * When a task resets the timeouts of the tuples that wait for it. It applies no tuple while resets
 * wait to leave, so the next are due no sooner than half a period after they have. A long backlog
 * could otherwise take all of the task's time, and never shrink.
 */
public final class TimeoutResets implements TaskTimer {
  private static final int TIMES_IN_A_TIMEOUT = 4;
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final long periodNanos;
  private final TimeSource ticker;
  private final BooleanSupplier unsent;
  private final Runnable resetAll;
  private long dueNanos;
  private long begunNanos;
  private boolean leaving;
  private boolean behind;

  /**
   * Starts the first period.
   *
   * @param unsent whether resets wait to leave
   */
  public TimeoutResets(
      long timeoutMillis, TimeSource ticker, BooleanSupplier unsent, Runnable resetAll) {
    this.periodNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis) / TIMES_IN_A_TIMEOUT;
    this.ticker = ticker;
    this.unsent = unsent;
    this.resetAll = resetAll;
    this.dueNanos = ticker.nanos() + periodNanos;
  }

  /**
   * Whether more tuples wait than the ackers can take resets for. That holds from when the resets
   * have taken half a period to leave, until they next leave sooner.
   */
  public boolean behind() {
    return behind;
  }

  @Override
  public long delayNanos() {
    return dueNanos - ticker.nanos();
  }

  @Override
  public void onTime() {
    long now = ticker.nanos();
    if (!leaving) {
      resetAll.run();
      begunNanos = now;
    }
    leaving = unsent.getAsBoolean();
    behind = now - begunNanos > periodNanos / 2 || (leaving && behind);
    dueNanos =
        leaving ? now + RECHECK_NANOS : Math.max(now + periodNanos / 2, begunNanos + periodNanos);
  }
}
