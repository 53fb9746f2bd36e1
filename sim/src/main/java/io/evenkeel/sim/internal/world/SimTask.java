package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import io.evenkeel.sim.internal.check.InvariantOracle;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.ProtocolPromise;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real {@link TaskMachine} whose logic keeps each key's history, watched by the oracle. */
final class SimTask implements KeyedLogic<SimTuple, KeyHistory>, TimeSource {
  /** Long enough for a sweep to take several slices, with tuples and instructions between them. */
  private static final long MEASURING_NANOS = 1_000_000;

  final SimOperator operator;
  final ObservedRole party;
  final SimBolt executor;
  private final Simulation world;
  private final SimContext stage;
  private final InvariantOracle oracle;
  private final TaskMachine<SimTuple, KeyHistory> machine;

  /** Whether these are for a chunk or for a checkpoint shows only in what the machine does next. */
  private final List<KeyHistory> serialized = new ArrayList<>();

  private long openInterval;
  private long spentNanos;

  SimTask(Simulation world, SimWorker worker, SimBolt executor, SimOperator operator, int index) {
    this.world = world;
    this.stage = world.stage;
    this.executor = executor;
    this.operator = operator;
    this.oracle = operator.oracle;
    this.party = new ObservedRole(operator.name, false, index, worker.life);
    this.openInterval = world.openInterval();
    TaskEnvironment environment =
        new TaskEnvironment(
            this,
            message -> send(worker, message),
            work -> stage.clock().after(1, work),
            executor::queued);
    StoreAccess storage =
        stage.setup().store()
            ? new SimStoreLink(world, worker, operator, party, executor.random.split())
                .storage(executor, serialized::clear)
            : null;
    this.machine = new TaskMachine<>(index, operator.spec, this, environment, storage);
  }

  void post(Instruction instruction) {
    executor.postInstruction(
        () -> {
          world.announce(operator, party, instruction);
          machine.onInstruction(instruction);
        });
  }

  void onTuple(SimTuple tuple) {
    int before = machine.parked().size();
    machine.onTuple(tuple);
    if (machine.parked().size() > before) {
      stage.trace().detail(party + " parks " + tuple);
      stage.counts().add(CountedEvent.PARKED);
      tuple.setWaiting(true);
      oracle.tell(invariant -> invariant.onWaiting(party, tuple));
    }
  }

  void onMarker(PauseMarker marker) {
    machine.onMarker(marker);
  }

  /** Does what is due, and says when on the run's clock more will be. */
  Optional<Long> onTime() {
    if (millis() >= machine.dueMillis()) {
      openInterval = machine.hasRouting() ? world.openInterval() : openInterval;
      machine.onTime();
    }
    return machine.dueMillis() < Long.MAX_VALUE
        ? Optional.of(stage.clock().now() + Math.max(1, machine.dueMillis() - millis()))
        : Optional.empty();
  }

  boolean saturated() {
    boolean saturated = machine.saturated();
    if (machine.unstored().count() >= stage.setup().settings().limits().heldTuples()) {
      stage.counts().add(CountedEvent.STORE_FULL, saturated ? 1 : 0);
    } else if (machine.hasRouting()) {
      oracle.tell(invariant -> invariant.onWorked(party, machine.parked().size(), saturated));
    }
    return saturated;
  }

  /** Whether it has yet to read its keys, is fenced, or has tuples to ack. */
  boolean heldUpByStore() {
    return !machine.hasRouting() || machine.unstored().findAny().isPresent();
  }

  /** The tuples that it has not acked. */
  Stream<SimTuple> waiting() {
    return Stream.concat(machine.parked().stream(), machine.unstored());
  }

  List<KeyHistory> states() {
    return machine.entries().map(entry -> requireNonNull(entry.state())).toList();
  }

  @Override
  public long millis() {
    return stage.clock().millis();
  }

  /** Work costs time on this clock alone, so that the planner sees busy tasks. */
  @Override
  public long nanos() {
    return stage.clock().nanos() + spentNanos;
  }

  @Override
  public @Nullable Object keyOf(SimTuple tuple) {
    return tuple.key().value();
  }

  @Override
  public void apply(SimTuple tuple, KeyEntry<KeyHistory> entry) {
    ScenarioSetup setup = stage.setup();
    long cost = setup.storm().costMicros();
    executor.storm().spend(cost);
    // With no cost, it seems half busy at an even load.
    spentNanos +=
        cost > 0
            ? 1000 * cost
            : 500_000_000L * setup.tasks() / ((long) setup.rate() * setup.senders());
    stage.trace().detail(party + " applies " + tuple);
    stage.counts().add(CountedEvent.TUPLES);
    stage.counts().add(CountedEvent.TUPLES_WITHOUT_CONTROLLER, world.controllers.down() ? 1 : 0);
    oracle.tell(invariant -> invariant.onApplied(party, tuple));
    KeyHistory found =
        Objects.requireNonNullElse(entry.state(), KeyHistory.empty(tuple.key(), openInterval));
    // A key may come from a task that opened the interval sooner.
    change(entry, found, Math.max(openInterval, found.closed() + 1), found.with(tuple));
    if (executor.sender != null) {
      executor.sender.emit(world.keys.downstream(tuple.key()), tuple.node());
    }
    if (setup.store()) {
      tuple.setWaiting(true);
    } else {
      ack(tuple);
    }
  }

  @Override
  public void closeInterval(KeyEntry<KeyHistory> entry, long interval) {
    KeyHistory found = requireNonNull(entry.state());
    change(entry, found, interval, found.closing(interval));
  }

  @Override
  public void onStored(SimTuple tuple) {
    oracle.tell(invariant -> invariant.onAcked(party, tuple));
    ack(tuple);
  }

  @Override
  public double cost(SimTuple tuple, long nanos) {
    return nanos / 1e3;
  }

  @Override
  public void reject(SimTuple tuple) {
    stage.trace().detail(party + " rejects " + tuple);
    oracle.tell(invariant -> invariant.onRejected(party, tuple));
    Optional.ofNullable(tuple.node()).ifPresent(executor.storm()::fail);
  }

  @Override
  public double sizeOf(KeyHistory state) {
    spentNanos += MEASURING_NANOS;
    return Math.max(1, stage.setup().stateBytes());
  }

  @Override
  public byte[] serialize(KeyHistory state) {
    // With a store that ends the worker, which the crashes cover.
    if (!stage.setup().store() && world.stateSpoilers.stream().anyMatch(ActiveFault::strikes)) {
      throw new IllegalStateException("the state does not serialise");
    }
    serialized.add(state);
    return state.toBytes(stage.setup().stateBytes());
  }

  @Override
  public KeyHistory deserialize(byte[] bytes) {
    try {
      KeyHistory state = KeyHistory.fromBytes(bytes);
      oracle.tell(invariant -> invariant.onReceived(party, state));
      return state;
    } catch (RuntimeException e) {
      // The machine would take this for a user's mistake, and merely abort.
      stage.verdict().broken(ProtocolPromise.NOTHING_LOST, party + " received damaged state");
      throw e;
    }
  }

  private void ack(SimTuple tuple) {
    Optional.ofNullable(tuple.node()).ifPresent(executor.storm()::ack);
  }

  private void send(SimWorker worker, ToCoordinator message) {
    serialized.forEach(state -> oracle.tell(invariant -> invariant.onShipped(party, state)));
    serialized.clear();
    worker.send(operator, message);
  }

  private void change(
      KeyEntry<KeyHistory> entry, KeyHistory found, long interval, KeyHistory next) {
    oracle.tell(invariant -> invariant.onChanged(party, entry.state(), next));
    oracle.tell(invariant -> invariant.onTimed(party, found, interval));
    entry.setState(next);
  }
}
