package io.evenkeel.sim.internal.storm;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Storm's JCQueue. Tuples from other workers cannot be refused, so they go to an unbounded
 * overflow, which is read only once the queue has run empty. Local senders can keep that from
 * happening.
 */
final class ReceiveQueue {
  private final int capacity;
  private final Queue<StormTuple> queue = new ArrayDeque<>();
  private final Queue<StormTuple> overflow = new ArrayDeque<>();

  /** What is left of the overflow as it was when the queue ran empty. */
  private int overflowTurn;

  ReceiveQueue(int capacity) {
    this.capacity = capacity;
  }

  boolean offerLocal(StormTuple tuple) {
    return queue.size() < capacity && queue.add(tuple);
  }

  /** Returns false if the tuple went to the overflow. */
  boolean addRemote(StormTuple tuple) {
    if (overflow.isEmpty() && offerLocal(tuple)) {
      return true;
    }
    overflow.add(tuple);
    return false;
  }

  @Nullable StormTuple poll() {
    if (overflowTurn == 0 && queue.isEmpty()) {
      overflowTurn = overflow.size();
    }
    if (overflowTurn == 0) {
      return queue.poll();
    }
    overflowTurn--;
    return overflow.remove();
  }

  /** The executor has stopped reading, and will start again with the queue. */
  void interrupt() {
    overflowTurn = 0;
  }

  boolean overflowing() {
    return !overflow.isEmpty();
  }

  int size() {
    return queue.size() + overflow.size();
  }
}
