package io.evenkeel.sim.internal.scenario;

/** The steps of the protocol that a cue can wait for. Each comes once for each attempt. */
public enum ProtocolStep {
  /** A coordinator's new term is in the journal. */
  TERM,
  /** The planner is asked. */
  PLAN,
  /** The coordinator is about to journal a batch. */
  BEGIN,
  /** The batch is in the journal, and no worker has heard of it. */
  BEGAN,
  /** The first sender is about to hold the moving keys and send its markers. */
  PAUSE,
  /** The first losing task has drained, and is about to ship. */
  SHIP,
  /** The first gaining task is about to ack. */
  ACK,
  /** The coordinator is about to journal the commit. */
  COMMIT,
  /** The commit is in the journal, and the coordinator has not heard so. */
  COMMITTED,
  /** The first sender or task has heard of the commit. */
  RESUME,
  /** An abort is in the journal. */
  ABORTED
}
