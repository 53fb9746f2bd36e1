package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import org.jspecify.annotations.Nullable;

/**
 * Where a task stands.
 *
 * <pre>
 * Starting   --Settle, and with a store its keys are read--&gt; Serving
 * Serving    --Begin of a batch with a part for it--&gt;        Migrating
 * Migrating  --Settle: abort--&gt;                              Serving
 * Migrating  --Settle: commit--&gt;                             Forwarding
 * Forwarding --every sender's old tuples are through--&gt;      Serving
 * any        --its store refuses it--&gt;                       Fenced
 * </pre>
 */
sealed interface TaskState<T, S> {
  /** Tuples wait, since it cannot know whether keys have moved. */
  record Starting<T, S>() implements TaskState<T, S> {}

  record Serving<T, S>() implements TaskState<T, S> {}

  record Migrating<T, S>(KeyHandover<T, S> handover) implements TaskState<T, S> {}

  /** Its part in the next batch waits until this one's tuples are through. */
  record Forwarding<T, S>(KeyHandover<T, S> handover) implements TaskState<T, S> {}

  /** It has given up its state for good, and fails its tuples. */
  record Fenced<T, S>(String cause) implements TaskState<T, S> {}

  default @Nullable KeyHandover<T, S> handover() {
    return null;
  }

  /** The next state, if it may follow this one. */
  default TaskState<T, S> to(TaskState<T, S> next) {
    boolean allowed;
    if (next instanceof Serving) {
      allowed = !(this instanceof Serving || this instanceof Fenced);
    } else if (next instanceof Migrating) {
      allowed = this instanceof Serving;
    } else if (next instanceof Forwarding) {
      allowed = this instanceof Migrating;
    } else {
      allowed = next instanceof Fenced;
    }
    if (!allowed) {
      throw new IllegalStateException("a task cannot go from " + this + " to " + next);
    }
    return next;
  }
}
