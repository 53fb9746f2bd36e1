package io.evenkeel.controller.internal.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Repeats work that waits for the database on a thread of its own, which busy actors cannot starve.
 */
public final class PeriodicTask {
  private static final Duration ENDS_WITHIN = Duration.ofSeconds(3);

  private final String name;
  private final ScheduledExecutorService thread;

  public PeriodicTask(String name) {
    this.name = name;
    this.thread =
        Executors.newSingleThreadScheduledExecutor(
            work -> {
              Thread daemon = new Thread(work, name);
              daemon.setDaemon(true);
              return daemon;
            });
  }

  /** A round that fails is logged, and the next one follows. Does nothing once finished. */
  public synchronized void start(Duration delay, Duration period, Runnable round) {
    Runnable logged =
        () -> {
          try {
            round.run();
          } catch (RuntimeException e) {
            LoggerFactory.getLogger(PeriodicTask.class).error("A round of {} failed", name, e);
          }
        };
    if (!thread.isShutdown()) {
      var unused =
          thread.scheduleWithFixedDelay(
              logged, delay.toMillis(), period.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  /** Ends the rounds, and waits briefly. It does not interrupt, which would close H2's file. */
  public synchronized void finishWith(Runnable last) {
    if (!thread.isShutdown()) {
      CompletableFuture<Void> done = CompletableFuture.runAsync(last, thread);
      thread.shutdown();
      done.completeOnTimeout(null, ENDS_WITHIN.toMillis(), TimeUnit.MILLISECONDS).join();
    }
  }
}
