package io.evenkeel.controller.internal.session;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;

/**
 * When to give up on a migration. The timeout counts from the last progress, because a large state
 * may take a while; a cap makes sure of an end.
 */
final class ProgressTimeout {
  private static final int TIMEOUTS_IN_ALL = 10;

  private final TimeSource ticker;
  private final long timeoutNanos;
  private final long startedNanos;

  private long progressNanos;

  ProgressTimeout(TimeSource ticker, long timeoutMillis) {
    this.ticker = ticker;
    this.timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
    this.startedNanos = ticker.nanos();
    this.progressNanos = startedNanos;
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
