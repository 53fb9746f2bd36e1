package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.storm.tuple.Tuple;

/**
 * One kind of user's bolt on one task: it calls the bolt, and gives a key's state its form. With
 * shards, a shard is the key. Whatever changes a key's state in place, outside {@link #execute},
 * must call {@link KeyEntry#touch}.
 */
public interface BoltRunner {
  /** Travels to the worker with its bolt. */
  interface Factory extends Serializable {
    /** Prepares the bolt. */
    BoltRunner start(TaskSetup setup);
  }

  /** Lets it see the tuples that wait. Called once, before any tuple or timer. */
  default void watch(TaskQueues queues) {}

  /** The task has taken a keyed tuple from Storm's queue. Not called for a forwarded one. */
  default void onArrival(Tuple input) {}

  /** Handles a keyed tuple. The runner or its bolt acks it, now or later. */
  void execute(Tuple input, KeyEntry<Object> entry);

  /** The same for a helper's part of a split key, which gets no other calls. */
  default void executeOnPart(Tuple input, KeyEntry<Object> part) {
    execute(input, part);
  }

  /** See {@link KeyedLogic#catchUp}. */
  default void catchUp(KeyEntry<Object> entry) {}

  /** See {@link KeyedLogic#merge}. */
  default void merge(KeyEntry<Object> whole, Object part) {
    throw new UnsupportedOperationException("this kind of bolt cannot merge");
  }

  /** Handles a tuple of an {@code allGrouping} input. */
  void onSideInput(Tuple input);

  /** One of Storm's own ticks, which come for each task and not for each key. */
  default void onTaskTick(Tuple tick) {}

  /** What is to be done for each key as time passes, if anything. */
  default Optional<KeyTimer> timer() {
    return Optional.empty();
  }

  /** Called for each key that has state, once an interval. */
  default void closeInterval(KeyEntry<Object> entry, long interval) {}

  /** Erases the state of a key that has been idle for too long. */
  default void expire(KeyEntry<Object> entry) {
    entry.setState(null);
  }

  /** Sees a key's state after each tuple, to find out early if it cannot move. */
  void inspect(Object state);

  default double cost(Tuple input, long nanos) {
    return (double) nanos;
  }

  double sizeOf(Object state);

  byte[] serialize(Object state);

  Object deserialize(byte[] bytes);

  /** See {@link KeyedLogic#storesPart}. */
  default boolean storesPart() {
    return false;
  }

  /** See {@link KeyedLogic#takeChange}. The tuples are acked once the change is stored. */
  default boolean takeChange(Consumer<Tuple> waiting) {
    return false;
  }

  /** See {@link KeyedLogic#serializeToMove}. */
  default ByteBuffer serializeToMove(Object state) {
    return ByteBuffer.wrap(serialize(state));
  }

  default Object deserializeMoved(ByteBuffer bytes) {
    return deserialize(ByteBuffers.copyOf(bytes));
  }

  /** Cleans the bolt up, given the keys that have state on this task. */
  void cleanup(Iterable<KeyEntry<Object>> entries);
}
