package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.scenario.Count;
import io.evenkeel.sim.internal.scenario.Counts;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Each tuple is applied once. Forgiven are those that Storm would replay: the ones in or on their
 * way to a worker that is gone, and the ones that such a worker sent to the wrong task.
 */
final class EachTupleOnce implements Invariant {
  private final Verdict verdict;
  private final Zombies zombies;
  private final Counts counts;
  private final Set<Tuple> pending = new LinkedHashSet<>();

  EachTupleOnce(Verdict verdict, Zombies zombies, Counts counts) {
    this.verdict = verdict;
    this.zombies = zombies;
    this.counts = counts;
  }

  @Override
  public void onEmitted(Tuple tuple) {
    pending.add(tuple);
  }

  @Override
  public void onApplied(Party task, Tuple tuple) {
    if (!pending.remove(tuple)) {
      verdict.broken(Promise.NOTHING_LOST, task + " applied " + tuple + " again");
    }
  }

  @Override
  public void onRejected(Party task, Tuple tuple) {
    pending.remove(tuple);
    forgiveIf(
        task.life().gone()
            || tuple.sender().life().gone()
            || zombies.passedOver(task, task.epoch())
            || zombies.passedOver(tuple.sender(), tuple.routedEpoch()),
        () -> task + " had to reject " + tuple);
  }

  @Override
  public void onEnd(Map<Party, List<KeyHistory>> states, long openInterval) {
    for (Tuple tuple : pending) {
      forgiveIf(tuple.place().life().gone(), () -> tuple + " got no further than " + tuple.place());
    }
  }

  private void forgiveIf(boolean excused, Supplier<String> complaint) {
    if (excused) {
      counts.add(Count.FORGIVEN_TUPLES);
    } else {
      verdict.broken(Promise.NOTHING_LOST, complaint.get());
    }
  }
}
