package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.TupleBacklog;
import java.util.List;
import java.util.Set;

/** What a {@link KeyHandover} needs of its task. */
public interface HandoverHost<T, S> {
  KeyEntryMap<S> keys();

  TupleBacklog<T, S> backlog();

  /** Whether the backlog can take forwarded tuples now. */
  boolean hasRoom();

  /** Puts a tuple that has waited into the backlog, or rejects it if its key is not the task's. */
  void admit(T tuple);

  /**
   * Runs {@code then} once a gainer that crashes would find these frozen keys in the store, if
   * there is one.
   */
  void afterStoring(long attempt, List<KeyEntry<S>> leaving, Runnable then);

  /**
   * The owners that have yet to merge this task's last parts of keys that it no longer helps with.
   */
  Set<Integer> owesPartsTo();

  /** Whether the sender's marker for this attempt has come. */
  boolean hasSwitched(int sender, long attempt);
}
