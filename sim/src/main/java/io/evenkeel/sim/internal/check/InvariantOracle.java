package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The invariants of one operator. The sixth promise, that every migration ends, is checked by how
 * the whole run ends.
 */
public final class InvariantOracle {
  private final List<Invariant> invariants;

  public InvariantOracle(
      ScenarioSetup setup, VirtualClock clock, ViolationRecorder verdict, EventCounts counts) {
    ZombieAllowance zombies = new ZombieAllowance();
    SplitSpans spans = new SplitSpans();
    invariants =
        new ArrayList<>(
            List.of(
                zombies,
                spans,
                new OneOwner(verdict, zombies),
                new EachPartOnce(verdict, counts),
                new WholeOrPart(verdict, zombies, spans, setup.settings().mergeable()),
                new EachTupleOnce(verdict, zombies, counts),
                setup.store()
                    ? new AtLeastOnce(verdict)
                    : new SequentialState(verdict, zombies, counts),
                new EachIntervalOnce(verdict),
                new InOrder(verdict, spans),
                new OtherKeysFlow(verdict),
                new TimelyGiveUp(verdict, clock),
                new SteadyProgress(verdict, clock, setup.bounds()),
                new OffTheDataPath(verdict, setup.settings().limits().heldTuples())));
    if (setup.exactlyOnce()) {
      invariants.add(new ExactlyOnce(verdict));
    }
  }

  public void tell(Consumer<Invariant> event) {
    invariants.forEach(event);
  }
}
