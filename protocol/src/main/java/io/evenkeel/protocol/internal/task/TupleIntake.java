package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides what each tuple is to a task: its own key's, a part's, one that must wait, or a stray.
 */
final class TupleIntake<T, S> {
  private final int task;
  private final KeyedLogic<T, S> logic;
  private final TupleApplier<T, S> applier;
  private final Standing<T, S> standing;
  private final BiConsumer<T, KeyEntry<S>> applyWaiting = this::applyWaiting;

  /** Where the task stands. It has a routing whenever the intake is called. */
  interface Standing<T, S> {
    Routing routing();

    @Nullable KeyHandover<T, S> handover();
  }

  TupleIntake(
      int task, KeyedLogic<T, S> logic, TupleApplier<T, S> applier, Standing<T, S> standing) {
    this.task = task;
    this.logic = logic;
    this.applier = applier;
    this.standing = standing;
  }

  /** Takes a tuple from its sender, and says whether it has been applied. */
  boolean take(T tuple, boolean atOnce) {
    Object key = logic.keyOf(tuple);
    long hash = KeyValues.hash(key);
    boolean own = standing.routing().taskOf(hash, key) == task;
    boolean helped = !own && helps(hash, key);
    KeyHandover<T, S> handover = standing.handover();
    if (!helped && handover != null && handover.intercept(tuple, hash, key)) {
      return false;
    }
    if (!own && !helped) {
      logic.reject(tuple);
      return false;
    }
    KeyEntry<S> entry = own ? applier.entryFor(hash, key) : applier.parts.counter(hash, key);
    if (atOnce) {
      entry.arrive();
      apply(tuple, entry, own);
    } else {
      applier.backlog.add(tuple, entry, true);
    }
    return atOnce;
  }

  /** Takes a tuple that has waited for a migration, here or on another task. */
  void admit(T tuple) {
    Object key = logic.keyOf(tuple);
    long hash = KeyValues.hash(key);
    boolean own = standing.routing().taskOf(hash, key) == task;
    if (own || helps(hash, key)) {
      applier.backlog.add(
          tuple, own ? applier.entryFor(hash, key) : applier.parts.counter(hash, key), false);
      applier.reporter.onForwarded(applier.backlog.size());
    } else {
      logic.reject(tuple);
    }
  }

  void applyNext() {
    applier.backlog.takeOldest(applyWaiting);
  }

  private void applyWaiting(T tuple, KeyEntry<S> entry) {
    if (standing.routing().taskOf(entry.hash, entry.key) == task) {
      apply(tuple, entry.removed() ? applier.entryFor(entry.hash, entry.key) : entry, true);
    } else if (helps(entry.hash, entry.key)) {
      apply(tuple, entry, false);
    } else {
      // Only a worker that was replaced for a while loses keys without taking part.
      logic.reject(tuple);
    }
  }

  private void apply(T tuple, KeyEntry<S> entry, boolean own) {
    Routing routing = standing.routing();
    KeyHandover<T, S> handover = standing.handover();
    if (own) {
      applier.apply(
          tuple,
          entry,
          routing.indexOfSplit(entry.hash, entry.key) >= 0
              || (handover != null && handover.splitBeforeOrAfter(entry.hash, entry.key)));
    } else {
      applier.applyToPart(tuple, entry);
    }
    if (!applier.parts.idle()) {
      applier.parts.afterTuple(routing, applier.waitingCount());
    }
  }

  /** A sender may hear of a split's commit before the new helper does. */
  private boolean helps(long hash, @Nullable Object key) {
    KeyHandover<T, S> handover = standing.handover();
    return standing.routing().helps(task, hash, key)
        || (handover != null && handover.willHelp(hash, key));
  }
}
