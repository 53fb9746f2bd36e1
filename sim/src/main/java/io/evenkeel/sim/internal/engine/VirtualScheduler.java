package io.evenkeel.sim.internal.engine;

import akka.actor.AbstractScheduler;
import akka.actor.Cancellable;
import akka.event.LoggingAdapter;
import com.typesafe.config.Config;
import java.util.concurrent.ThreadFactory;
import scala.concurrent.ExecutionContext;
import scala.concurrent.duration.FiniteDuration;

/** Puts Akka's timers on the current run's {@link VirtualClock}. */
public final class VirtualScheduler extends AbstractScheduler {
  private VirtualClock clock = new VirtualClock();

  private static final class Timer implements Cancellable {
    private boolean cancelled;

    @Override
    public boolean cancel() {
      boolean first = !cancelled;
      cancelled = true;
      return first;
    }

    @Override
    public boolean isCancelled() {
      return cancelled;
    }
  }

  /** Akka asks for this signature. */
  public VirtualScheduler(Config config, LoggingAdapter log, ThreadFactory threads) {}

  void follow(VirtualClock next) {
    clock = next;
  }

  @Override
  public Cancellable scheduleOnce(FiniteDuration delay, Runnable work, ExecutionContext executor) {
    Timer timer = new Timer();
    clock.after(
        delay.toMillis(),
        () -> {
          if (!timer.cancelled) {
            executor.execute(work);
          }
        });
    return timer;
  }

  @Override
  @SuppressWarnings("deprecation")
  public Cancellable schedule(
      FiniteDuration first, FiniteDuration period, Runnable work, ExecutionContext executor) {
    // Work takes no virtual time, so a fixed rate is a fixed delay.
    return scheduleWithFixedDelay(first, period, work, executor);
  }

  @Override
  public double maxFrequency() {
    return 1000;
  }
}
