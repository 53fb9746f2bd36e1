package io.evenkeel.protocol.internal.task.state;

import java.util.List;

/** What a part of a split key is. A helper makes and packs it, and the key's owner merges it. */
public interface PartLogic<T, S> {
  /** On the helper. */
  void apply(T tuple, KeyEntry<S> part);

  /** On the helper, once for each part. */
  byte[] pack(KeyEntry<S> part);

  /** On the owner. What it answers goes to {@link #onMerged}. */
  byte[] merge(byte[] part, KeyEntry<S> whole);

  /** On the owner, once for each merge: it is in the store, if there is one. */
  default void onMergeStored() {}

  /** On the helper, with the part's tuples in their order, which may now be acked. */
  void onMerged(List<T> tuples, byte[] answer);

  /**
   * Whether to send a part again that an owner may have merged before it crashed. If not, its
   * tuples are failed.
   */
  boolean mayRepeat();
}
