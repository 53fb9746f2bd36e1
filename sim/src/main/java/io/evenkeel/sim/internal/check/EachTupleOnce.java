package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Each tuple is applied once. Forgiven are those that Storm would replay: the ones in or on their
 * way to a worker that is gone, the ones that such a worker sent to the wrong task, and the ones
 * that were to be forwarded from or to it.
 */
final class EachTupleOnce implements Invariant {
  private final ViolationRecorder verdict;
  private final ZombieAllowance zombies;
  private final EventCounts counts;
  private final Set<SimTuple> pending = new LinkedHashSet<>();
  private final Set<SimTuple> failed = new HashSet<>();

  EachTupleOnce(ViolationRecorder verdict, ZombieAllowance zombies, EventCounts counts) {
    this.verdict = verdict;
    this.zombies = zombies;
    this.counts = counts;
  }

  @Override
  public void onEmitted(SimTuple tuple) {
    pending.add(tuple);
  }

  @Override
  public void onApplied(ObservedRole task, SimTuple tuple) {
    // A zombie may still get a tuple that its losing task has since failed. Its state counts for
    // nothing.
    if (!pending.remove(tuple) && !(task.life().gone() && failed.remove(tuple))) {
      verdict.broken(ProtocolPromise.NOTHING_LOST, task + " applied " + tuple + " again");
    }
  }

  @Override
  public void onAppliedToPart(ObservedRole helper, SimTuple tuple) {
    onApplied(helper, tuple);
  }

  @Override
  public void onSkipped(ObservedRole task, SimTuple tuple, KeyHistory state) {
    onApplied(task, tuple);
  }

  @Override
  public void onRejected(ObservedRole task, SimTuple tuple) {
    if (pending.remove(tuple)) {
      failed.add(tuple);
    }
    forgiveIf(
        tuple,
        task.life().gone()
            || tuple.sender().life().gone()
            || zombies.lostItsWay(tuple)
            || zombies.passedOver(task, task.epoch())
            || zombies.passedOver(tuple.sender(), tuple.routedEpoch()),
        () -> task + " had to reject " + tuple);
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    for (SimTuple tuple : pending) {
      forgiveIf(tuple, tuple.metCrash(), () -> tuple + " got no further than " + tuple.place());
    }
  }

  private void forgiveIf(SimTuple tuple, boolean excused, Supplier<String> complaint) {
    if (excused) {
      // With exactly once it is replayed, and its record must count all the same.
      counts.add(CountedEvent.FORGIVEN_TUPLES, tuple.origin() == null ? 1 : 0);
    } else {
      verdict.broken(ProtocolPromise.NOTHING_LOST, complaint.get());
    }
  }
}
