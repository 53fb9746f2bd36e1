package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.util.HashMap;
import java.util.Map;

/** Each sender's tuples for a key are applied in the order that it emitted them. */
final class InOrder implements Invariant {
  private final Verdict verdict;
  private final Map<Flow, Long> last = new HashMap<>();

  private record Flow(Party sender, Key key) {}

  InOrder(Verdict verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onApplied(Party task, Tuple tuple) {
    if (task.life().gone()) {
      return;
    }
    Long before = last.put(new Flow(tuple.sender(), tuple.key()), tuple.sequence());
    if (before != null && before > tuple.sequence()) {
      verdict.broken(Promise.ORDER, task + " applied " + tuple + " after its tuple " + before);
    }
  }
}
