package io.evenkeel.protocol.internal.message;

/**
 * What a task makes known to its operator's senders.
 *
 * @param waiting how many tuples wait, 1 or more; 0 lowers the flag
 */
public record TaskFlag(int task, Kind kind, int waiting)
    implements ToCoordinator, ToWorker, Instruction {

  /** What a raised flag means. */
  public enum Kind {
    /** Senders should stop. */
    CONGESTED,
    /** Keys have been paused here for longer than a migration takes. */
    STALLED,
    /** The task has work for a while, and gets more. Once all have, spouts should wait. */
    SUPPLIED
  }
}
