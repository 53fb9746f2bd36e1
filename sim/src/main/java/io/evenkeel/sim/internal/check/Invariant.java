package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Watches one operator. Each invariant takes the events that bear on its promise. */
public interface Invariant {
  /** The party has been told, and has not acted yet. */
  default void onInstruction(ObservedRole party, Instruction instruction) {}

  /** A gaining task says that it has all its state. */
  default void onAcked(Attempt attempt, int task) {}

  /** The commit is in the journal. */
  default void onCommitted(Attempt attempt) {}

  default void onBegan(Batch batch) {}

  default void onAborted(Attempt attempt, String cause) {}

  /** A cue for a fault has acted, on any operator. */
  default void onFault() {}

  /** A user has asked for something that may abort the open migration. */
  default void onCancelled() {}

  /** Whether the sender has input that it cannot take, while keys are paused. */
  default void onStalled(ObservedRole party, boolean stalled) {}

  /** The tuple no longer waits for a migration at this task. */
  default void onReleased(ObservedRole task, SimTuple tuple) {}

  /** The worker tells the coordinator that it takes part in this attempt. */
  default void onFollowing(WorkerIncarnation worker, long attempt) {}

  /** The task says or hears that this attempt is given up. */
  default void onGivenUp(ObservedRole task, long attempt) {}

  /** For this long, messages between tasks may be lost or go unread. */
  default void onDisturbed(long millis) {}

  default void onEmitted(SimTuple tuple) {}

  /** The tuple starts to wait for a migration at this task. */
  default void onWaiting(ObservedRole party, SimTuple tuple) {}

  /** The party has done a piece of work, and this many tuples wait in it. */
  default void onWorked(ObservedRole party, int waiting, boolean saturated) {}

  default void onApplied(ObservedRole task, SimTuple tuple) {}

  /** The task applies a tuple to its own key, and tells the bolt whether that is only a part. */
  default void onExecuting(ObservedRole task, Key key, boolean isPart) {}

  /** A helper applies the tuple to a part of its split key. */
  default void onAppliedToPart(ObservedRole helper, SimTuple tuple) {}

  /** The task merges the part that these tuples made. The change to this state follows. */
  default void onMerged(ObservedRole task, List<SimTuple> tuples, KeyHistory next) {}

  /** The task gives up a tuple that it has applied or kept, for Storm to replay. */
  default void onFailed(ObservedRole task, SimTuple tuple) {}

  /** The task has heard an outcome, and has seen any tuples and parts from before it through. */
  default void onMigrated(ObservedRole task) {}

  /** With exactly once: a source has a new record, which is to count once for this key. */
  default void onRecord(long record, Key key) {}

  /** The task takes the tuple for a replay of one that this state includes. */
  default void onSkipped(ObservedRole task, SimTuple tuple, KeyHistory state) {}

  default void onRejected(ObservedRole task, SimTuple tuple) {}

  /** A tuple or the end of an interval turns the state that the task found into the next. */
  default void onChanged(ObservedRole task, @Nullable KeyHistory found, KeyHistory next) {}

  /** The task applies a tuple to this state, or opens this interval for it by closing the last. */
  default void onTimed(ObservedRole task, KeyHistory state, long openInterval) {}

  /** The last of the state for this gainer leaves the task. */
  default void onShipped(ObservedRole task, int gainer) {}

  default void onReceived(ObservedRole task, KeyHistory state) {}

  /** The store has taken this state from the task. */
  default void onStored(ObservedRole task, KeyHistory state) {}

  /** The task acks a tuple that has waited for the store or for a merge. */
  default void onAcked(ObservedRole task, SimTuple tuple) {}

  /** All has been at rest for more than an interval, and the tasks have these states. */
  default void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {}
}
