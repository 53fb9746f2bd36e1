package io.evenkeel.protocol.internal.task;

/**
 * How many tuples may wait at a task, in its backlog and held, before each kind of back pressure.
 */
final class TaskBounds {

  private final int queueSize;
  private final int heldLimit;
  private boolean congested;

  TaskBounds(int queueSize, int heldLimit) {
    this.queueSize = queueSize;
    this.heldLimit = heldLimit;
  }

  /** Whether it may apply a tuple that would then be held beside these. */
  boolean mayHold(int held) {
    return held < heldLimit;
  }

  /**
   * Whether senders should stop. It turns false a little below the bound, so that it does not
   * flicker.
   */
  boolean congested(int backlog, int held) {
    congested = backlog >= (congested ? queueSize - queueSize / 64 : queueSize) || !mayHold(held);
    return congested;
  }

  /**
   * Whether to take no more input, as the senders have not stopped. It is one bound for both, or
   * the tuples that a long pause has held would stop the reading as they join the backlog.
   */
  boolean full(int backlog, int held) {
    return (long) backlog + held >= 2L * queueSize + heldLimit;
  }

  /** Whether to take more of the tuples that another task forwards. */
  boolean hasRoom(int backlog) {
    return backlog < 2 * queueSize;
  }
}
