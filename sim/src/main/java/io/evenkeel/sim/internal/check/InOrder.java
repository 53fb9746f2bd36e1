package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.util.HashMap;
import java.util.Map;

/** Each sender's tuples for a key are applied in the order that it emitted them. */
final class InOrder implements Invariant {
  private final ViolationRecorder verdict;
  private final Map<Flow, Long> last = new HashMap<>();

  private record Flow(ObservedRole sender, Key key) {}

  InOrder(ViolationRecorder verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onApplied(ObservedRole task, SimTuple tuple) {
    if (task.life().gone()) {
      return;
    }
    Long before = last.put(new Flow(tuple.sender(), tuple.key()), tuple.sequence());
    if (before != null && before > tuple.sequence()) {
      verdict.broken(
          ProtocolPromise.ORDER, task + " applied " + tuple + " after its tuple " + before);
    }
  }
}
