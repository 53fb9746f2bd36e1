package io.evenkeel.bridge.internal.keyed;

import java.util.function.BiConsumer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** The tuples that have been sent to a task's keys, and that it has yet to execute. */
public interface TaskQueues {
  /** Shows each that it has taken in, with its key or shard: the backlog's and the paused ones. */
  void forEachWaiting(BiConsumer<@Nullable Object, Tuple> viewer);

  /** How many are still in Storm's queue, where they cannot be seen. */
  int queued();

  /** Whether another task may still forward some. */
  boolean awaitsForwarded();

  /** How many of the task's migrations have been decided. Each may have brought keys. */
  long outcomes();
}
