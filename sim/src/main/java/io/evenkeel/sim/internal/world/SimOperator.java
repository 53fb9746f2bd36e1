package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.store.MemoryStoreBackend;
import io.evenkeel.protocol.internal.worker.BacklogBoard;
import io.evenkeel.sim.internal.check.InvariantOracle;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import org.jspecify.annotations.Nullable;

/** A balanced operator, and what the run has seen of it. */
final class SimOperator {
  final int position;
  final String name;
  final OperatorSpec spec;
  final String address;
  final InvariantOracle oracle;
  final MemoryStoreBackend store = new MemoryStoreBackend();
  final SimParts parts = new SimParts();

  /** One for all workers, as if word of a backlog took no time. */
  final BacklogBoard backlogs;

  /** The routing that a sender or task took up last. */
  Routing routing;

  /** The last batch that the coordinator began. */
  @Nullable Batch batch;

  /** The last term that was journalled. */
  long term;

  boolean migrating;

  /** Whether its coordinator last said that a scaling is under way. */
  boolean scaling;

  SimOperator(int position, SimContext stage) {
    ScenarioSetup setup = stage.setup();
    this.position = position;
    this.name = Character.toString('a' + position);
    this.spec =
        new OperatorSpec(
            new OperatorId("simulation", name, "run"),
            setup.tasks(),
            position == 0 ? setup.senders() : setup.tasks(),
            setup.settings());
    this.address = spec.id().address();
    this.backlogs = new BacklogBoard(setup.tasks());
    this.oracle = new InvariantOracle(setup, stage.clock(), stage.verdict(), stage.counts());
    this.routing = Routing.initial(spec.firstActive());
  }
}
