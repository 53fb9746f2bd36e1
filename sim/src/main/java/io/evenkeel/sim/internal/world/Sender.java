package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Marker;
import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.sim.internal.check.Party;
import io.evenkeel.sim.internal.check.Tuple;
import io.evenkeel.sim.internal.scenario.Count;

/** A real {@link SenderMachine} on the simulated data path, watched by the oracle. */
final class Sender implements SenderMachine.DataPath<Tuple> {
  final Operator operator;
  final Party party;
  final Executor executor;
  final SenderMachine<Tuple> machine;
  private final World world;
  private final Worker worker;
  private long emitted;

  Sender(World world, Worker worker, Executor executor, Operator operator, int index) {
    this.world = world;
    this.worker = worker;
    this.executor = executor;
    this.operator = operator;
    this.party = new Party(operator.name, true, index, worker.life);
    this.machine =
        new SenderMachine<>(
            index,
            operator.spec.settings().limits(),
            this,
            message -> worker.send(operator, message));
  }

  void post(Order order) {
    executor.post(
        () -> {
          world.announce(operator, party, order);
          machine.onOrder(order);
        });
  }

  void emit(Key key) {
    Tuple tuple = new Tuple(party, ++emitted, key);
    operator.oracle.tell(invariant -> invariant.onEmitted(tuple));
    int task = machine.route(key.value());
    if (task != SenderMachine.HOLD) {
      release(task, tuple);
      return;
    }
    machine.hold(key.value(), tuple);
    world.stage.trace().detail(tuple + " is held");
    world.stage.counts().add(Count.HELD);
    if (machine.saturated()) {
      world.stage.counts().add(Count.HOLD_FULL);
    }
    operator.oracle.tell(invariant -> invariant.onWaiting(party, tuple));
  }

  boolean saturated() {
    boolean saturated = machine.saturated();
    operator.oracle.tell(invariant -> invariant.onWorked(party, machine.heldCount(), saturated));
    return saturated;
  }

  @Override
  public void sendMarker(int task, Marker marker) {
    Task loser = world.workers.taskSeenFrom(worker, operator, task);
    boolean lost = world.markerLosses.stream().anyMatch(Spell::strikes);
    world
        .stage
        .trace()
        .detail("marker from " + party + " to " + loser.party + (lost ? ", lost" : ""));
    if (!lost) {
      world.workers.send(party, loser, () -> loser.onMarker(marker));
    }
  }

  @Override
  public void release(int task, Tuple tuple) {
    Task owner = world.workers.taskSeenFrom(worker, operator, task);
    tuple.sendTo(owner.party);
    world.workers.send(party, owner, () -> owner.onTuple(tuple));
  }
}
