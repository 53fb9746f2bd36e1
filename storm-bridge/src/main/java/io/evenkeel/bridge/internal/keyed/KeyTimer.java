package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.protocol.internal.task.state.KeyEntry;

/**
 * Work for each key as time passes. A pass over the task's keys begins at each multiple of the
 * period by the wall clock, and again after a migration, so a key may be visited more than once in
 * a period, and on two tasks. To do something exactly once, note the time in the key's state.
 * Tuples are executed during a pass.
 */
public interface KeyTimer {
  long periodMillis();

  /** Called once for the task, with the start of the current period. */
  void beginPass(long millis);

  /** Called for each key that has state, or else for each of the task's shards, even without. */
  void visit(KeyEntry<Object> entry);

  /** Called once for the task. */
  default void endPass() {}
}
