package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.storm.StormTuple;
import io.evenkeel.sim.internal.storm.TreeNode;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real {@link SenderMachine} on the simulated data path, watched by the oracle. */
final class SimSender implements SenderMachine.DataPath<SimTuple> {
  final SimOperator operator;
  final ObservedRole party;
  final SimExecutor executor;
  final SenderMachine<SimTuple> machine;
  private final Simulation world;
  private final SimWorker worker;
  private final Set<SimTuple> held = new LinkedHashSet<>();
  private long emitted;

  private record Data(SimTuple tuple, SimTask owner, int bytes) implements StormTuple {
    @Override
    public void deliver() {
      owner.onTuple(tuple);
    }

    @Override
    public @Nullable TreeNode node() {
      return tuple.node();
    }

    @Override
    public void onSent() {
      tuple.sendTo(owner.party);
    }
  }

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
    executor.postInstruction(
        () -> {
          world.announce(operator, party, instruction);
          machine.onInstruction(instruction);
        });
  }

  Stream<SimTuple> held() {
    return held.stream();
  }

  void emit(Key key, @Nullable TreeNode anchor) {
    SimTuple tuple = new SimTuple(party, ++emitted, key);
    tuple.setNode(anchor == null ? null : anchor.anchor());
    operator.oracle.tell(invariant -> invariant.onEmitted(tuple));
    int task = machine.route(key.value());
    if (task != SenderMachine.HOLD) {
      send(task, tuple);
      return;
    }
    machine.hold(key.value(), tuple);
    held.add(tuple);
    tuple.setWaiting(true);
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
      executor.storm().emit(loser.executor.storm(), () -> loser.onMarker(marker));
    }
  }

  @Override
  public void release(int task, SimTuple tuple) {
    held.remove(tuple);
    tuple.setWaiting(false);
    operator.oracle.tell(invariant -> invariant.onReleased(tuple));
    send(task, tuple);
  }

  private void send(int task, SimTuple tuple) {
    SimTask owner = world.workers.taskSeenFrom(worker, operator, task);
    tuple.onRouted();
    executor.onSending(tuple);
    int bytes = StormTuple.HEADER_BYTES + world.stage.setup().keyBytes();
    executor.storm().emit(owner.executor.storm(), new Data(tuple, owner, bytes));
  }
}
