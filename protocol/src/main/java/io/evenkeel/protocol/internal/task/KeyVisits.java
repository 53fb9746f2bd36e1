package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets a timer work on the keys that a task serves: those that it owns, and that are not frozen.
 */
public final class KeyVisits<S> {
  private final TupleApplier<?, S> applier;
  private final Served served;
  private long outcomes;

  interface Served {
    boolean includes(long hash, @Nullable Object key);
  }

  KeyVisits(TupleApplier<?, S> applier, Served served) {
    this.applier = applier;
    this.served = served;
  }

  /** Visits the keys of a bucket that have state. */
  public void inBucket(int bucket, Consumer<KeyEntry<S>> visitor) {
    for (KeyEntry<S> entry : applier.keys.inBucket(bucket)) {
      if (entry.state() != null && served.includes(entry.hash, entry.key)) {
        applier.visit(entry, visitor);
      }
    }
  }

  /** Visits a key, with or without state. */
  public void atKey(Object key, Consumer<KeyEntry<S>> visitor) {
    long hash = KeyValues.hash(key);
    if (served.includes(hash, key)) {
      applier.visit(applier.entryFor(hash, key), visitor);
    }
  }

  /**
   * How many of the task's migrations have been decided. Each may bring keys that a timer missed.
   */
  public long outcomes() {
    return outcomes;
  }

  /** Counts the time of some visits as busy, or a task that works in its timer would seem idle. */
  public void onSpent(long nanos) {
    applier.meter.onOtherWork(nanos);
  }

  void onOutcome() {
    outcomes++;
  }
}
