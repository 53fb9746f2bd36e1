package io.evenkeel.sim.internal.engine;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Virtual time, and the work that is due. Work that is due together runs in the order given. */
public final class VirtualClock implements TimeSource {
  /** Terms, incarnations and intervals come from the wall clock, so it shows a plausible time. */
  private static final long START_MILLIS = 1_700_000_000_000L;

  private final Queue<Due> agenda =
      new PriorityQueue<>(Comparator.comparingLong(Due::at).thenComparingLong(Due::order));
  private long now;
  private long order;

  private record Due(long at, long order, Runnable work) {}

  /** Milliseconds since the run began. */
  public long now() {
    return now;
  }

  @Override
  public long millis() {
    return START_MILLIS + now;
  }

  @Override
  public long nanos() {
    return TimeUnit.MILLISECONDS.toNanos(now);
  }

  public void at(long time, Runnable work) {
    agenda.add(new Due(Math.max(now, time), order++, work));
  }

  public void after(long delay, Runnable work) {
    at(now + delay, work);
  }

  /** Does the work after each period, for as long as the condition holds. */
  public void every(long period, BooleanSupplier condition, Runnable work) {
    after(
        period,
        () -> {
          if (condition.getAsBoolean()) {
            work.run();
            every(period, condition, work);
          }
        });
  }

  /** Moves on to the next piece of work, which there must be, and does it. */
  public void advance() {
    Due next = agenda.remove();
    now = next.at();
    next.work().run();
  }
}
