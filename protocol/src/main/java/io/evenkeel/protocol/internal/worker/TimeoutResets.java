package io.evenkeel.protocol.internal.worker;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * When a task resets the timeouts of the tuples that wait for it: in a round each period, whose
 * resets are spread over half of it. All at once, they would fill the way to the ackers, and every
 * task whose acks go there would stand still.
 *
 * <p>A task applies no tuple while resets wait to leave, so the next round is due no sooner than
 * half a period after the last have. A long backlog could otherwise take all of the task's time,
 * and never shrink.
 *
 * @param <R> a tuple's tree
 */
public final class TimeoutResets<R> implements TaskTimer {
  private static final int TIMES_IN_A_TIMEOUT = 4;
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /** So many go together. It is a small part of Storm's queue to other workers. */
  private static final int SLICE = 64;

  private final long periodNanos;
  private final TimeSource ticker;
  private final Supplier<List<R>> waiting;
  private final Consumer<List<R>> reset;
  private final BooleanSupplier unsent;
  private List<R> round = List.of();
  private int done;
  private long dueNanos;
  private long begunNanos;
  private long calledNanos;

  /** How long this round's resets have waited to leave. */
  private long waitedNanos;

  private boolean leaving;
  private boolean behind;

  /**
   * Starts the first period.
   *
   * @param waiting the trees to reset, the most urgent first
   * @param unsent whether resets wait to leave
   */
  public TimeoutResets(
      long timeoutMillis,
      TimeSource ticker,
      Supplier<List<R>> waiting,
      Consumer<List<R>> reset,
      BooleanSupplier unsent) {
    this.periodNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis) / TIMES_IN_A_TIMEOUT;
    this.ticker = ticker;
    this.waiting = waiting;
    this.reset = reset;
    this.unsent = unsent;
    this.dueNanos = ticker.nanos() + periodNanos;
  }

  /**
   * Whether more tuples wait than the ackers can take resets for. That holds from when a round's
   * resets have waited half a period to leave, until a round's wait less.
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
    if (leaving) {
      waitedNanos += now - calledNanos;
    } else if (round.isEmpty()) {
      round = waiting.get();
      done = 0;
      // A round that a long call has delayed sends at once what is overdue.
      begunNanos = dueNanos;
      waitedNanos = 0;
    }
    calledNanos = now;
    int from = done;
    while (done < round.size() && nextSliceNanos() - now <= 0) {
      done = Math.min(round.size(), done + SLICE);
    }
    if (done > from) {
      reset.accept(round.subList(from, done));
    }
    leaving = unsent.getAsBoolean();
    boolean over = !leaving && done == round.size();
    behind = waitedNanos > periodNanos / 2 || (behind && !over);
    if (over) {
      round = List.of();
      dueNanos = Math.max(now + periodNanos / 2, begunNanos + periodNanos);
    } else {
      dueNanos = leaving ? now + RECHECK_NANOS : nextSliceNanos();
    }
  }

  private long nextSliceNanos() {
    return begunNanos + periodNanos / 2 / round.size() * done;
  }
}
