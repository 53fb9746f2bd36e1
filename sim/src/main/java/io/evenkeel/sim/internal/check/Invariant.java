package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.routing.Attempt;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Watches one operator. Each invariant takes the events that bear on its promise. */
public interface Invariant {
  /** The party has been told, and has not acted yet. */
  default void onOrder(Party party, Order order) {}

  /** A gaining task says that it has all its state. */
  default void onAcked(Attempt attempt, int task) {}

  /** The commit is in the journal. */
  default void onCommitted(Attempt attempt) {}

  default void onEmitted(Tuple tuple) {}

  /** A sender holds the tuple, or a task parks it. */
  default void onWaiting(Party party, Tuple tuple) {}

  /** The party has done a piece of work, and this many tuples wait in it. */
  default void onWorked(Party party, int waiting, boolean saturated) {}

  default void onApplied(Party task, Tuple tuple) {}

  default void onRejected(Party task, Tuple tuple) {}

  /** A tuple or the end of an interval turns the state that the task found into the next. */
  default void onChanged(Party task, @Nullable KeyHistory found, KeyHistory next) {}

  /** The task applies a tuple to this state, or opens this interval for it by closing the last. */
  default void onTimed(Party task, KeyHistory state, long openInterval) {}

  default void onShipped(Party task, KeyHistory state) {}

  default void onReceived(Party task, KeyHistory state) {}

  /** The store has taken this state from the task. */
  default void onStored(Party task, KeyHistory state) {}

  /** With a store, the task acks the tuple. */
  default void onAcked(Party task, Tuple tuple) {}

  /** All has been at rest for more than an interval, and the tasks have these states. */
  default void onEnd(Map<Party, List<KeyHistory>> states, long openInterval) {}
}
