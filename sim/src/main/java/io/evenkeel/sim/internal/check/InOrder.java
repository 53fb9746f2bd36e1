package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.util.HashMap;
import java.util.Map;

/**
 * Each sender's tuples for a key are applied in the order that it emitted them. A tuple may pass
 * another only if the key is split at some time after it was emitted, and before that one is
 * applied.
 */
final class InOrder implements Invariant {
  private final ViolationRecorder verdict;
  private final SplitSpans spans;
  private final Map<SimTuple, Integer> emittedIn = new HashMap<>();
  private final Map<Flow, Long> last = new HashMap<>();

  private record Flow(ObservedRole sender, Key key, int span) {}

  InOrder(ViolationRecorder verdict, SplitSpans spans) {
    this.verdict = verdict;
    this.spans = spans;
  }

  @Override
  public void onEmitted(SimTuple tuple) {
    emittedIn.put(tuple, spans.spanOf(tuple.key()));
  }

  @Override
  public void onApplied(ObservedRole task, SimTuple tuple) {
    Integer emitted = emittedIn.remove(tuple);
    int span = spans.spanOf(tuple.key());
    if (task.life().gone() || span == SplitSpans.SPLIT) {
      return;
    }
    Flow flow = new Flow(tuple.sender(), tuple.key(), span);
    Long before = last.get(flow);
    if (before != null && before > tuple.sequence()) {
      verdict.broken(
          ProtocolPromise.ORDER, task + " applied " + tuple + " after its tuple " + before);
    } else if (emitted != null && emitted == span) {
      last.put(flow, tuple.sequence());
    }
  }
}
