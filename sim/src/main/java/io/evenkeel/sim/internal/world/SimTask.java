package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.once.ExactlyOnceLogic;
import io.evenkeel.protocol.internal.task.TaskFlagRaiser;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TaskInbox;
import io.evenkeel.protocol.internal.worker.TimeSource;
import io.evenkeel.sim.internal.check.InvariantOracle;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.ProtocolPromise;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real {@link TaskMachine} whose logic keeps each key's history, watched by the oracle. */
final class SimTask implements KeyedLogic<SimTuple, KeyHistory>, TimeSource {
  /** Long enough for a sweep to take several slices, with tuples and instructions between them. */
  private static final long MEASURING_MICROS = 1000;

  /** A merge costs this much less than a tuple. */
  private static final int MERGE_DIVISOR = 10;

  /** A part stems from a few tuples, however large the whole state is. */
  private static final int MOST_PART_BYTES = 1024;

  private static final long RETRY_NANOS = 10_000_000;

  final SimOperator operator;
  final ObservedRole party;
  final SimBolt executor;
  final SimFlags flags;
  final TaskMachine<SimTuple, ?> machine;

  private final Simulation world;
  private final SimContext stage;
  private final InvariantOracle oracle;
  private final TaskInbox<SimTuple> inbox = new TaskInbox<>();
  private final PausedTuples paused;
  private final TaskFlagRaiser raiser;
  private final Supplier<Stream<KeyEntry<KeyHistory>>> entries;

  /** The tuples that it has applied to parts, and has neither acked nor failed. */
  private final Set<SimTuple> inParts = new HashSet<>();

  private @Nullable SimOutputGate gate;
  private long openInterval;
  private int unstored;
  private boolean settling;

  /**
   * What the last tuple seems to have cost, in a scenario where it costs nothing. Only its timing
   * sees it.
   */
  private long seemingNanos;

  SimTask(
      Simulation world,
      SimWorker worker,
      SimBolt executor,
      SimFlags flags,
      SimOperator operator,
      int index) {
    this.world = world;
    this.stage = world.stage;
    this.executor = executor;
    this.flags = flags;
    this.operator = operator;
    this.oracle = operator.oracle;
    this.party = new ObservedRole(operator.name, false, index, worker.life);
    this.paused = new PausedTuples(stage, oracle, party);
    this.openInterval = world.openInterval();
    TaskEnvironment<SimTuple> environment =
        new TaskEnvironment<>(
            this,
            message -> worker.send(operator, message),
            message ->
                world.peers.send(
                    this,
                    world.workers.taskSeenFrom(worker, operator, message.route().to()),
                    message),
            work -> stage.clock().after(1, work),
            executor.storm()::queued,
            stage.setup().storm().queueSize());
    StoreAccess storage =
        stage.setup().store()
            ? new SimStoreLink(world, worker, operator, party, executor.random.split())
                .storage(executor)
            : null;
    if (stage.setup().exactlyOnce()) {
      this.gate = new SimOutputGate(world.keys, executor);
      ExactlyOnceLogic<SimTuple, KeyHistory> logic =
          new ExactlyOnceLogic<>(
              this,
              gate,
              stage.setup().idHorizonMillis(),
              () -> millis() - requireNonNull(storage).store().awayMillis());
      gate.onSkipped(
          (tuple, key) -> {
            if (!inParts.contains(tuple)) {
              skip(tuple, requireNonNull(logic.innerEntry(key).state()));
            }
          });
      TaskMachine<SimTuple, Object> once =
          new TaskMachine<>(index, operator.spec, logic, environment, storage);
      this.machine = once;
      this.entries = () -> once.entries().map(logic::innerEntry);
    } else {
      TaskMachine<SimTuple, KeyHistory> plain =
          new TaskMachine<>(index, operator.spec, this, environment, storage);
      this.machine = plain;
      this.entries = plain::entries;
    }
    this.raiser = new TaskFlagRaiser(index, machine, stage.clock(), flag -> flags.set(this, flag));
  }

  void post(Instruction instruction) {
    inbox.post(instruction);
    executor.ring();
  }

  void post(PeerMessage<SimTuple> message) {
    inbox.post(message);
    executor.ring();
  }

  void onTuple(SimTuple tuple) {
    int before = machine.heldCount();
    if (!machine.onTuple(tuple, !machine.looksAhead() && !executor.stopped())
        && machine.hasRouting()
        && machine.heldCount() > before) {
      paused.add(tuple);
    }
  }

  void onMarker(SwitchMarker marker) {
    machine.onMarker(marker);
    noticeEndOfMigration();
  }

  /** Reads the inbox and does what is due. Returns in how many nanoseconds more will be. */
  long work() {
    inbox.deliver(this::onInstruction, this::onPeerMessage);
    if (machine.delayNanos(executor.mayEmit()) <= 0) {
      openInterval =
          machine.hasRouting() && executor.mayEmit() ? world.openInterval() : openInterval;
      machine.onTime(executor.mayEmit());
      noticeEndOfMigration();
    }
    if (machine.migrating() || paused.size() > 0) {
      paused.update(machine.paused().toList());
    }
    return executor.mayEmit()
        ? machine.delayNanos(true)
        : Math.min(RETRY_NANOS, machine.delayNanos(false));
  }

  void onTurn(boolean resetsBehind) {
    if (machine.backlogForSenders() >= 0) {
      operator.backlogs.set(party.index(), machine.backlogForSenders());
    }
    raiser.onTurn(resetsBehind);
    boolean atBound = machine.congested();
    if (!machine.hasRouting() && machine.full()) {
      // It is as good as still gone: Storm's back pressure stops its senders, and their resets with
      // them.
      world.workers.timeouts.excuseFor(0);
    }
    // A backlog is a reason of its own.
    if (machine.hasRouting() && !(atBound && machine.canApply())) {
      oracle.tell(
          invariant -> invariant.onWorked(party, machine.heldCount() + inParts.size(), atBound));
    }
  }

  boolean awaitsMerge() {
    return !inParts.isEmpty();
  }

  List<KeyHistory> states() {
    return entries.get().map(entry -> requireNonNull(entry.state())).toList();
  }

  @Override
  public long millis() {
    return stage.clock().millis();
  }

  @Override
  public long nanos() {
    long nanos = executor.storm().nanos() + seemingNanos;
    seemingNanos = 0;
    return nanos;
  }

  @Override
  public int senderOf(SimTuple tuple) {
    return tuple.sender().index();
  }

  @Override
  public @Nullable Object keyOf(SimTuple tuple) {
    return tuple.key().value();
  }

  @Override
  public void apply(SimTuple tuple, KeyEntry<KeyHistory> entry) {
    spendOnTuple();
    stage.trace().detail(party + " applies " + tuple);
    oracle.tell(invariant -> invariant.onApplied(party, tuple));
    oracle.tell(invariant -> invariant.onExecuting(party, tuple.key(), entry.isPart()));
    KeyHistory found = stateOf(entry, tuple.key());
    // A key may come from a task that opened the interval sooner.
    change(entry, found, Math.max(openInterval, found.closed() + 1), found.with(tuple));
    emit(tuple, found.tuples() + 1);
    if (stage.setup().store()) {
      awaitStore(tuple);
    } else {
      ack(tuple);
    }
  }

  @Override
  public void applyToPart(SimTuple tuple, KeyEntry<KeyHistory> part) {
    spendOnTuple();
    stage.trace().detail(party + " applies " + tuple + " to a part");
    oracle.tell(invariant -> invariant.onAppliedToPart(party, tuple));
    oracle.tell(invariant -> invariant.onExecuting(party, tuple.key(), part.isPart()));
    part.setState(operator.parts.add(part.state(), tuple));
    emit(tuple, 0);
    inParts.add(tuple);
    tuple.addWaiting(1);
  }

  @Override
  public void merge(KeyEntry<KeyHistory> whole, KeyHistory part) {
    executor.storm().spend(stage.setup().storm().costMicros() / MERGE_DIVISOR);
    List<SimTuple> tuples = operator.parts.tuplesOf(part);
    stage.trace().detail(party + " merges " + tuples);
    KeyHistory found = stateOf(whole, Key.of(whole.key));
    KeyHistory next = found.merging(part);
    oracle.tell(invariant -> invariant.onMerged(party, tuples, next));
    change(whole, found, Math.max(openInterval, found.closed() + 1), next);
    stage.moments().reach(ProtocolStep.MERGE, operator, party.epoch(), party::toString);
  }

  @Override
  public void closeInterval(KeyEntry<KeyHistory> entry, long interval) {
    KeyHistory found = requireNonNull(entry.state());
    change(entry, found, interval, found.closing(interval));
  }

  @Override
  public void onStored(SimTuple tuple) {
    oracle.tell(invariant -> invariant.onAcked(party, tuple));
    tuple.addWaiting(-1);
    unstored -= inParts.remove(tuple) ? 0 : 1;
    ack(tuple);
  }

  @Override
  public void onLost(SimTuple tuple) {
    oracle.tell(invariant -> invariant.onFailed(party, tuple));
    tuple.addWaiting(inParts.remove(tuple) ? -1 : 0);
    Optional.ofNullable(tuple.node()).ifPresent(executor.storm()::fail);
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
    executor.storm().spend(MEASURING_MICROS);
    return Math.max(1, stage.setup().stateBytes());
  }

  @Override
  public byte[] serialize(KeyHistory state) {
    // In a part or with a store, a failure ends the worker, which the crashes cover.
    if (state.isPart()) {
      return state.toBytes(Math.min(MOST_PART_BYTES, stage.setup().stateBytes()));
    }
    if (!stage.setup().store() && world.stateSpoilers.stream().anyMatch(ActiveFault::strikes)) {
      throw new IllegalStateException("the state does not serialise");
    }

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

  /** Even a key without state may come from a task that opened the interval sooner. */
  private KeyHistory stateOf(KeyEntry<KeyHistory> entry, Key key) {
    KeyHistory state = entry.state();
    long ahead = Math.max(0, entry.interval - (int) openInterval);
    return state != null
        ? state
        : KeyHistory.empty(key, Math.min(openInterval + ahead, world.openInterval()));
  }

  private void spendOnTuple() {
    ScenarioSetup setup = stage.setup();
    long cost = setup.storm().costMicros();
    executor.storm().spend(cost);
    executor.onTupleHandled();
    // With no cost, it seems half busy at an even load.
    seemingNanos =
        cost > 0 ? 0 : 500_000_000L * setup.tasks() / ((long) setup.rate() * setup.senders());
    stage.counts().add(CountedEvent.TUPLES);
    stage.counts().add(CountedEvent.TUPLES_WITHOUT_CONTROLLER, world.controllers.down() ? 1 : 0);
  }

  private void emit(SimTuple input, long count) {
    if (gate != null) {
      gate.emit(count);
    } else if (executor.sender != null) {
      executor.sender.emit(world.keys.downstream(input.key()), input.node());
    }
  }

  private void noticeEndOfMigration() {
    if (settling && !machine.migrating()) {
      settling = false;
      oracle.tell(invariant -> invariant.onMigrated(party));
    }
  }

  private void skip(SimTuple tuple, KeyHistory state) {
    executor.onTupleHandled();
    stage.trace().detail(party + " skips " + tuple);
    stage.counts().add(CountedEvent.SKIPPED);
    oracle.tell(invariant -> invariant.onSkipped(party, tuple, state));
    awaitStore(tuple);
  }

  private void awaitStore(SimTuple tuple) {
    tuple.addWaiting(1);
    stage
        .counts()
        .add(
            CountedEvent.STORE_FULL,
            ++unstored == stage.setup().settings().limits().heldTuples() ? 1 : 0);
  }

  private void ack(SimTuple tuple) {
    Optional.ofNullable(tuple.node()).ifPresent(executor.storm()::ack);
  }

  private void onInstruction(Instruction instruction) {
    settling |= instruction instanceof Instruction.Settle;
    world.announce(operator, party, instruction);
    machine.onInstruction(instruction);
    noticeEndOfMigration();
    if (instruction instanceof Instruction.Settle settle
        && inParts.stream()
            .map(SimTuple::key)
            .anyMatch(key -> !settle.routing().helps(party.index(), key.hash(), key.value()))) {
      stage.moments().reach(ProtocolStep.LAST_PARTS, operator, party.epoch(), party::toString);
    }
  }

  private void onPeerMessage(PeerMessage<SimTuple> message) {
    if (message instanceof PeerMessage.Signal<SimTuple> signal
        && signal.meaning() == PeerMessage.Meaning.GIVEN_UP) {
      oracle.tell(invariant -> invariant.onGivenUp(party, message.route().attempt()));
    }
    if (message instanceof PeerMessage.Part<SimTuple> part) {
      operator.parts.latest = part;
    }
    machine.onPeerMessage(message);
    noticeEndOfMigration();
  }

  private void change(
      KeyEntry<KeyHistory> entry, KeyHistory found, long interval, KeyHistory next) {
    oracle.tell(invariant -> invariant.onChanged(party, entry.state(), next));
    oracle.tell(invariant -> invariant.onTimed(party, found, interval));
    entry.setState(next);
  }
}
