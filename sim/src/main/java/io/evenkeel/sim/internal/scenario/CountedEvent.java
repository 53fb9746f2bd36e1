package io.evenkeel.sim.internal.scenario;

/** What a run counts, besides each {@link ScenarioAction} that strikes. */
public enum CountedEvent {
  COMMITS,
  ABORTS,
  PLANS,
  KEY_MOVES,
  BUCKET_MOVES,
  SCALE_OUTS,
  SCALE_INS,
  SPLITS,
  RESPREADS,
  JOINS,
  SPLIT_KEY_MOVES,
  PARTS,
  REFUSED_PARTS,
  UNKNOWN_PARTS,
  DOUBLED_PARTS,
  TERMS,
  ADOPTIONS,
  COLLISIONS,
  SNAPSHOT_READS,
  TUPLES,
  TUPLES_WITHOUT_CONTROLLER,
  HELD,
  PARKED,
  LATER_CHUNKS,
  FRAGMENTED_MESSAGES,
  RESTORED_KEYS,
  FENCED,
  STORE_ERRORS,
  STORE_FULL,
  FORGIVEN_KEYS,
  FORGIVEN_TUPLES,
  REPLAYS,
  SKIPPED,
  FORWARDED,
  PROBES,
  GIVE_UPS,
  EARLY_ROUNDS,
  CONGESTED,
  SUPPLIED,
  PENDING_RAISED,
  OVERFLOWED,
  PENDING_EMITS,
  ACKED_TREES,
  FAILED_TREES,
  TIMED_OUT_TREES,
  TIMEOUT_RESETS,
  HOLD_FULL,
  CHAINED_MIGRATIONS;

  /** Whether this is a hardship that results list with the faults, though no cue causes it. */
  public boolean isFault() {
    return this == HOLD_FULL || this == CHAINED_MIGRATIONS;
  }
}
