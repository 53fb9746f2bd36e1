package io.evenkeel.bridge.internal.window;

import io.evenkeel.bridge.internal.keyed.TaskQueues;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.storm.tuple.Tuple;

/** A task's queues as a test sets them. At first nothing waits. */
final class GivenQueues implements TaskQueues {
  final Map<Tuple, Long> waiting = new HashMap<>();
  int queued;
  boolean awaitsForwarded;
  long outcomes;

  @Override
  public void forEachWaiting(BiConsumer<Object, Tuple> viewer) {
    waiting.forEach((tuple, key) -> viewer.accept(key, tuple));
  }

  @Override
  public int queued() {
    return queued;
  }

  @Override
  public boolean awaitsForwarded() {
    return awaitsForwarded;
  }

  @Override
  public long outcomes() {
    return outcomes;
  }
}
