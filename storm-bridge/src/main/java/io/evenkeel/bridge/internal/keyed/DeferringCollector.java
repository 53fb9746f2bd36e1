package io.evenkeel.bridge.internal.keyed;

import java.util.IdentityHashMap;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.tuple.Tuple;

/**
 * The collector of a bolt with a store or split keys. An ack waits here until the tuple's effect is
 * merged and stored.
 */
final class DeferringCollector extends OutputCollector {
  /** The applied tuples that are not stored yet, each with whether the bolt has acked it. */
  private final IdentityHashMap<Tuple, Boolean> unstored = new IdentityHashMap<>();

  DeferringCollector(OutputCollector out) {
    super(out);
  }

  synchronized void onApplying(Tuple tuple) {
    unstored.put(tuple, false);
  }

  synchronized void onStored(Tuple tuple) {
    if (Boolean.TRUE.equals(unstored.remove(tuple))) {
      super.ack(tuple);
    }
  }

  synchronized void onLost(Tuple tuple) {
    unstored.remove(tuple);
    fail(tuple);
  }

  /** Storm lets a stateful bolt ack later, and from any thread. */
  @Override
  public synchronized void ack(Tuple tuple) {
    if (unstored.replace(tuple, true) == null) {
      super.ack(tuple);
    }
  }
}
