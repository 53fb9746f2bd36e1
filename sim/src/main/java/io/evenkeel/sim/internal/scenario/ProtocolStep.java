package io.evenkeel.sim.internal.scenario;

/**
 * The steps of the protocol that a cue can wait for. Each comes once for each attempt, or if it is
 * about parts, for each epoch.
 */
public enum ProtocolStep {
  /** A coordinator's new term is in the journal. */
  TERM,
  /** The first task is asked for an early report. */
  MEASURE,
  /** The planner is asked. */
  PLAN,
  /** The coordinator is about to journal a batch. */
  BEGIN,
  /** The batch is in the journal, and no worker has heard of it. */
  BEGAN,
  /** The first task is about to begin its part, and a losing one to copy. */
  COPY,
  /** The first gaining task is about to say that it has its copy. */
  COPIED,
  /** The coordinator is about to journal the batch a second time. */
  CONFIRM,
  /** The first task is about to freeze the moving keys. */
  PAUSE,
  /** The first losing task is about to send the last of its keys' state. */
  SHIP,
  /** The first gaining task is about to ack. */
  ACK,
  /** The coordinator is about to journal the commit. */
  COMMIT,
  /** The commit is in the journal, and the coordinator has not heard so. */
  COMMITTED,
  /** The first sender or task has heard of the commit. */
  RESUME,
  /** The first losing task is about to forward tuples, or to say that it has none. */
  FORWARD,
  /** The first task gives the batch up. */
  GIVE_UP,
  /** An abort is in the journal. */
  ABORTED,
  /** A helper is about to send a part of a split key. */
  PART,
  /** An owner has merged a part, and has neither stored it nor said so. */
  MERGE,
  /** An owner is about to refuse a part. */
  REFUSE,
  /** A helper has heard that it no longer is one, and has tuples whose parts are not answered. */
  LAST_PARTS
}
