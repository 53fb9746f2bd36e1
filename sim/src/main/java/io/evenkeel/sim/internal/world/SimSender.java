package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;

/** A real {@link SenderMachine} on the simulated data path, watched by the oracle. */
final class SimSender implements SenderMachine.DataPath<SimTuple> {
  final SimOperator operator;
  final ObservedRole party;
  final SimExecutor executor;
  final SenderMachine<SimTuple> machine;
  private final Simulation world;
  private final SimWorker worker;
  private long emitted;

  SimSender(
      Simulation world, SimWorker worker, SimExecutor executor, SimOperator operator, int index) {
    this.world = world;
    this.worker = worker;
    this.executor = executor;
    this.operator = operator;
    this.party = new ObservedRole(operator.name, true, index, worker.life);
    this.machine =
        new SenderMachine<>(
            index,
            operator.spec.settings().limits(),
            this,
            message -> worker.send(operator, message));
  }

  void post(Instruction instruction) {
    executor.post(
        () -> {
          world.announce(operator, party, instruction);
          machine.onInstruction(instruction);
        });
  }

  void emit(Key key) {
    SimTuple tuple = new SimTuple(party, ++emitted, key);
    operator.oracle.tell(invariant -> invariant.onEmitted(tuple));
    int task = machine.route(key.value());
    if (task != SenderMachine.HOLD) {
      release(task, tuple);
      return;
    }
    machine.hold(key.value(), tuple);
    world.stage.trace().detail(tuple + " is held");
    world.stage.counts().add(CountedEvent.HELD);
    if (machine.saturated()) {
      world.stage.counts().add(CountedEvent.HOLD_FULL);
    }
    operator.oracle.tell(invariant -> invariant.onWaiting(party, tuple));
  }

  boolean saturated() {
    boolean saturated = machine.saturated();
    operator.oracle.tell(invariant -> invariant.onWorked(party, machine.heldCount(), saturated));
    return saturated;
  }

  @Override
  public void sendMarker(int task, PauseMarker marker) {
    SimTask loser = world.workers.taskSeenFrom(worker, operator, task);
    boolean lost = world.markerLosses.stream().anyMatch(ActiveFault::strikes);
    world
        .stage
        .trace()
        .detail("marker from " + party + " to " + loser.party + (lost ? ", lost" : ""));
    if (!lost) {
      world.workers.send(party, loser, () -> loser.onMarker(marker));
    }
  }

  @Override
  public void release(int task, SimTuple tuple) {
    SimTask owner = world.workers.taskSeenFrom(worker, operator, task);
    tuple.sendTo(owner.party);
    world.workers.send(party, owner, () -> owner.onTuple(tuple));
  }
}
