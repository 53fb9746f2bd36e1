package io.evenkeel.bridge.internal.transport;

/** What a task can make known to the workers of its operator. */
public enum TaskFlag {
  /** Senders should stop. */
  CONGESTED,
  /** Keys have been paused here for longer than a migration takes. */
  STALLED
}
