package io.evenkeel.protocol.internal.once;

import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What exactly once needs of a task's inputs and outputs. A tuple's output is held until its effect
 * is stored: after a crash, a second execution may meet other state and emit something else.
 *
 * @param <T> a tuple
 */
public interface OutputGate<T> {
  /** Stands for the tree of a tuple that Storm does not track. */
  long NO_TREE = 0;

  /** A well-mixed hash of the tuple's id and its grouping key. */
  long idOf(T tuple);

  /** Equal for tuples from the same emit of a spout, and for no replay of it. */
  long treeOf(T tuple);

  /**
   * Executes a tuple, and holds what it emits.
   *
   * @param origin from which the ids of its outputs are made
   * @return the output, for {@link #repeat}; null if the bolt failed the tuple
   */
  byte @Nullable [] record(T tuple, KeyEntry<Object> key, long origin, Runnable execute);

  /** Holds an earlier output, anchored to this replay, and the replay's ack. */
  void repeat(T replay, KeyEntry<Object> key, long origin, byte[] output);

  /**
   * Runs a call that no tuple causes. What it emits follows the key's held output.
   *
   * @param origin empty if a second such call could not be told for the same one
   */
  void follow(KeyEntry<Object> key, OptionalLong origin, Runnable call);

  /** The earlier tuples that the bolt failed during the last call. */
  List<T> takeFailed();

  /** The bolt has failed a tuple whose id stays remembered, as its key was not in hand. */
  void onFailedTooLate(T tuple);

  /** The tuple's effect is stored, so what is held for it goes out. */
  void release(T tuple);

  void discard(T tuple);
}
