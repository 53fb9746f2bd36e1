package io.evenkeel.bridge.internal.transport;

import java.util.concurrent.TimeUnit;

/** What a task can make known to the workers of its operator. */
public enum TaskFlag {
  /** Senders should stop. */
  CONGESTED,
  /** Keys have been paused here for longer than a migration takes. */
  STALLED;

  /** Nearly every pause is over by then. */
  public static final long USUAL_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
}
