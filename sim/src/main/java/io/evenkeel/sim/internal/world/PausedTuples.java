package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.sim.internal.check.InvariantOracle;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Follows which tuples wait for a migration at one task, for the oracle and the counts. */
final class PausedTuples {
  private final SimContext stage;
  private final InvariantOracle oracle;
  private final ObservedRole task;
  private final Set<SimTuple> paused = new LinkedHashSet<>();

  PausedTuples(SimContext stage, InvariantOracle oracle, ObservedRole task) {
    this.stage = stage;
    this.oracle = oracle;
    this.task = task;
  }

  int size() {
    return paused.size();
  }

  void add(SimTuple tuple) {
    if (!paused.add(tuple)) {
      return;
    }
    Instruction.Begin open = task.open();
    boolean early =
        requireNonNull(open == null ? task.routing() : open.next()).taskOf(tuple.key())
            == task.index();
    stage.trace().detail(task + (early ? " parks " : " holds ") + tuple);
    stage.counts().add(early ? CountedEvent.PARKED : CountedEvent.HELD);
    stage
        .counts()
        .add(
            CountedEvent.HOLD_FULL,
            paused.size() == stage.setup().settings().limits().heldTuples() ? 1 : 0);
    tuple.addWaiting(1);
    oracle.tell(invariant -> invariant.onWaiting(task, tuple));
  }

  /** These are all that wait now. */
  void update(List<SimTuple> waiting) {
    waiting.forEach(this::add);
    Set<SimTuple> still = new HashSet<>(waiting);
    for (SimTuple tuple : List.copyOf(paused)) {
      if (!still.contains(tuple)) {
        paused.remove(tuple);
        tuple.addWaiting(-1);
        oracle.tell(invariant -> invariant.onReleased(task, tuple));
      }
    }
  }
}
