package io.evenkeel.sim.internal.check;

import java.util.List;
import java.util.Map;

/** A key closes each interval once, before any tuple of a later one. */
final class EachIntervalOnce implements Invariant {
  private final ViolationRecorder verdict;

  EachIntervalOnce(ViolationRecorder verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onTimed(ObservedRole task, KeyHistory state, long openInterval) {
    long open = state.closed() + 1;
    if (open != openInterval) {
      broken(
          "%s has %s %d intervals from where it should be"
              .formatted(task, SimTuple.name(state.key()), open - openInterval));
    }
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    for (KeyHistory state : states.values().stream().flatMap(List::stream).toList()) {
      // The sweep for the interval that ended last may still be under way.
      if (state.closed() < openInterval - 2) {
        broken(SimTuple.name(state.key()) + " no longer closes its intervals");
      }
    }
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.NOTHING_LOST, detail);
  }
}
