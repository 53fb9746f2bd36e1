package io.evenkeel.controller.internal.session;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * When to give up on a migration. The timeout counts from the last progress, because a marker may
 * wait behind a long queue and a large state may take a while; a cap makes sure of an end.
 */
final class ProgressTimeout {
  private static final int TIMEOUTS_IN_ALL = 10;

  private final TimeSource ticker;
  private final long timeoutNanos;
  private final long startedNanos;
  private final Map<List<Integer>, Long> counters = new HashMap<>();
  private long progressNanos;

  ProgressTimeout(TimeSource ticker, long timeoutMillis) {
    this.ticker = ticker;
    this.timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
    this.startedNanos = ticker.nanos();
    this.progressNanos = startedNanos;
  }

  /** Notes a counter of work done by some tasks. Growth is progress. */
  void observe(List<Integer> tasks, long counter) {
    Long before = counters.get(tasks);
    if (before == null || counter > before) {
      counters.put(tasks, counter);
      progress();
    }
  }

  void progress() {
    progressNanos = ticker.nanos();
  }

  boolean exhausted() {
    long now = ticker.nanos();
    return now - progressNanos >= timeoutNanos
        || now - startedNanos >= TIMEOUTS_IN_ALL * timeoutNanos;
  }
}
