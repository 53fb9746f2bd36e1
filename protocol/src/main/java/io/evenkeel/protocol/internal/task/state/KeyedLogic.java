package io.evenkeel.protocol.internal.task.state;

import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.store.StoredIds;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The work that a task does, and the form of its state.
 *
 * @param <T> a tuple
 * @param <S> one key's state
 */
public interface KeyedLogic<T, S> {
  /** The tuple's key. The answer need only be valid until the next call. */
  @Nullable Object keyOf(T tuple);

  /** The number of the sender that emitted the tuple. */
  int senderOf(T tuple);

  void apply(T tuple, KeyEntry<S> entry);

  /** Makes the timer's calls that a key has missed. {@link #apply} does that first, if need be. */
  default void catchUp(KeyEntry<S> entry) {}

  /**
   * With a store: whether it gets only a part of the state, which most tuples leave as it is. A
   * tuple then does not wait for a checkpoint by being applied, and {@link #takeChange} says when a
   * key is to be written.
   */
  default boolean storesPart() {
    return false;
  }

  /**
   * Whether the tuple or timer just before has changed the stored part of its key.
   *
   * @param waiting takes the tuples that are to be told when that is stored
   */
  default boolean takeChange(Consumer<T> waiting) {
    return false;
  }

  /**
   * Applies a tuple to a helper's part of a split key. It is not acked before {@link #onStored}.
   */
  default void applyToPart(T tuple, KeyEntry<S> part) {
    throw new UnsupportedOperationException("this operator's keys cannot be split");
  }

  /** Adds a part to the key's state, which may be null. */
  default void merge(KeyEntry<S> whole, S part) {
    throw new UnsupportedOperationException("this operator's keys cannot be split");
  }

  default PartLogic<T, S> parts() {
    return new PlainParts<>(this);
  }

  /**
   * What applying the tuple did is merged and stored, as far as that is needed, so it may be acked.
   */
  default void onStored(T tuple) {}

  /** The tuple's effect may never be stored, so only a replay can make sure of it. */
  default void onLost(T tuple) {}

  /** A key loses its state once it has had no tuple for this long; 0 for never. */
  default long expiryMillis() {
    return 0;
  }

  /** Sees a key's state after each tuple, outside the time that counts as its cost. */
  default void inspect(S state) {}

  /** The cost to record for a tuple that took this long to apply. */
  double cost(T tuple, long nanos);

  /** The tuple's key belongs to another task; only a replay can bring it there. */
  void reject(T tuple);

  /**
   * Called for each key that has state, once an interval, before any tuple of a later one. A change
   * in place is stored only after {@link KeyEntry#touch}.
   */
  void closeInterval(KeyEntry<S> entry, long interval);

  /** Erases the state of a key that has been idle for {@link #expiryMillis}. */
  default void expire(KeyEntry<S> entry) {
    entry.setState(null);
  }

  double sizeOf(S state);

  /**
   * Answers a new array. An exception aborts a migration, with its message as the cause, and
   * escapes a checkpoint.
   */
  byte[] serialize(S state);

  /** Any exception aborts the migration, with its message as the cause. */
  S deserialize(byte[] bytes);

  /** The state in a key's row; null for a key that is erased, and has only its ids left. */
  default byte @Nullable [] serializeToStore(S state) {
    return serialize(state);
  }

  /** The ids for a row that is about to be written. Each segment is in one answer only. */
  default @Nullable StoredIds takeIds(S state) {
    return null;
  }

  /** Reads a row; null if it has nothing for this logic. */
  default @Nullable S restore(byte @Nullable [] state, @Nullable StoredIds ids) {
    return state == null ? null : deserialize(state);
  }

  /**
   * A form for migrations alone, if that saves a copy. The bytes start at position 0, and are lent
   * until the next call.
   */
  default ByteBuffer serializeToMove(S state) {
    return ByteBuffer.wrap(serialize(state));
  }

  /** Reads what {@link #serializeToMove} wrote, and must not change or keep the bytes. */
  default S deserializeMoved(ByteBuffer bytes) {
    return deserialize(ByteBuffers.copyOf(bytes));
  }
}
