package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a helper does to a part is merged once, into its own key, before the helper acks the tuple.
 * Without ids, it may be merged again if the task that merged it is gone. With them it may be
 * skipped or, after a fault, failed; {@link ExactlyOnce} then sees whether each record counts once.
 */
final class EachPartOnce implements Invariant {
  private final ViolationRecorder verdict;
  private final EventCounts counts;
  private final Map<SimTuple, ObservedRole> unacked = new LinkedHashMap<>();
  private final Map<SimTuple, ObservedRole> mergers = new HashMap<>();
  private boolean faulty;

  EachPartOnce(ViolationRecorder verdict, EventCounts counts) {
    this.verdict = verdict;
    this.counts = counts;
  }

  @Override
  public void onFault() {
    faulty = true;
  }

  @Override
  public void onAppliedToPart(ObservedRole helper, SimTuple tuple) {
    unacked.put(tuple, helper);
  }

  @Override
  public void onMerged(ObservedRole task, List<SimTuple> tuples, KeyHistory next) {
    boolean again = false;
    for (SimTuple tuple : tuples) {
      ObservedRole earlier = mergers.get(tuple);
      if (!tuple.key().equals(next.key())) {
        broken(task + " merged " + tuple + " into " + SimTuple.name(next.key()));
      } else if (earlier != null && !mayRepeat(tuple, earlier, task)) {
        broken(task + " merged " + tuple + " again");
      }
      again |= earlier != null;
      if (earlier == null || earlier.life().gone()) {
        mergers.put(tuple, task);
      }
    }
    counts.add(CountedEvent.DOUBLED_PARTS, again ? 1 : 0);
  }

  @Override
  public void onAcked(ObservedRole task, SimTuple tuple) {
    if (unacked.remove(tuple) == null || mergers.containsKey(tuple)) {
      return;
    }
    if (tuple.origin() == null) {
      broken(task + " acked " + tuple + ", which is not merged");
    } else {
      counts.add(CountedEvent.SKIPPED);
    }
  }

  @Override
  public void onFailed(ObservedRole task, SimTuple tuple) {
    if (faulty && tuple.origin() != null) {
      unacked.remove(tuple);
    }
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    unacked.forEach(
        (tuple, helper) -> {
          if (!helper.life().gone()) {
            broken(helper + " never acked " + tuple);
          } else if (tuple.origin() == null && !mergers.containsKey(tuple)) {
            counts.add(CountedEvent.FORGIVEN_TUPLES);
          }
        });
  }

  private static boolean mayRepeat(SimTuple tuple, ObservedRole first, ObservedRole second) {
    return tuple.origin() == null
        && first != second
        && (first.life().gone() || second.life().gone());
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.NOTHING_LOST, detail);
  }
}
