package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.check.TupleOrigin;
import io.evenkeel.sim.internal.storm.StormTuple;
import io.evenkeel.sim.internal.storm.TreeNode;
import org.jspecify.annotations.Nullable;

/** A real {@link SenderMachine} on the simulated data path. It mirrors LocalSender. */
final class SimSender {
  private static final long UNEXPLAINED_MILLIS = 1500;

  final SimOperator operator;
  final ObservedRole party;
  final SenderMachine machine;

  private final Simulation world;
  private final SimWorker worker;
  private final SimExecutor executor;
  private final SimFlags flags;
  private Instruction.@Nullable Settle newest;
  private long pausedSince;
  private long emitted;
  private boolean stalled;

  private record Data(SimTuple tuple, SimTask owner, int bytes) implements StormTuple {
    @Override
    public void deliver() {
      owner.onTuple(tuple);
    }

    @Override
    public void onSent() {
      tuple.sendTo(owner.party);
    }
  }

  SimSender(
      Simulation world,
      SimWorker worker,
      SimExecutor executor,
      SimFlags flags,
      SimOperator operator,
      int index) {
    this.world = world;
    this.worker = worker;
    this.executor = executor;
    this.flags = flags;
    this.operator = operator;
    this.party = new ObservedRole(operator.name, true, index, worker.life);
    this.machine = new SenderMachine(index, this::sendMarker, operator.backlogs);
  }

  /** On the link's thread. */
  void post(Instruction instruction) {
    if (instruction instanceof TaskFlag flag) {
      flags.onHeard(flag);
    } else if (instruction instanceof Instruction.Settle settle) {
      newest = settle;
      setStalled(false);
      if (!machine.hasRouting()) {
        announceNewest();
      }
    } else if (instruction instanceof Instruction.Pause && !machine.paused()) {
      pausedSince = world.stage.clock().now();
    }
    if (machine.onInstruction(instruction)) {
      executor.ring();
    }
    executor.onInstruction();
  }

  void advance() {
    announceNewest();
    machine.advance();
  }

  boolean stopped() {
    return !machine.hasRouting() || flags.known.anyCongested();
  }

  boolean allSupplied() {
    return flags.known.allSupplied();
  }

  long pausedMillis() {
    long millis = machine.paused() ? world.stage.clock().now() - pausedSince : 0;
    return millis > UNEXPLAINED_MILLIS && flags.known.heardDirectly() && !flags.known.anyStalled()
        ? 0
        : millis;
  }

  /** Says whether it has input that it cannot take. */
  void setStalled(boolean waits) {
    if (stalled != (waits && machine.paused())) {
      stalled = !stalled;
      operator.oracle.tell(invariant -> invariant.onStalled(party, stalled));
    }
  }

  void emit(Key key, @Nullable TreeNode anchor) {
    send(key, executor.newNode(anchor), null);
  }

  void send(Key key, @Nullable TreeNode node, @Nullable TupleOrigin origin) {
    setStalled(false);
    SimTuple tuple = new SimTuple(party, ++emitted, key, origin);
    tuple.setNode(node);
    tuple.onRouted();
    operator.oracle.tell(invariant -> invariant.onEmitted(tuple));
    SimTask owner = world.workers.taskSeenFrom(worker, operator, machine.route(key.value()));
    executor
        .storm()
        .emit(
            owner.executor.storm(),
            new Data(tuple, owner, StormTuple.HEADER_BYTES + world.stage.setup().keyBytes()));
  }

  private void announceNewest() {
    Instruction.Settle settle = newest;
    newest = null;
    if (settle != null) {
      world.announce(operator, party, settle);
    }
  }

  private void sendMarker(int task, SwitchMarker marker) {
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
}
