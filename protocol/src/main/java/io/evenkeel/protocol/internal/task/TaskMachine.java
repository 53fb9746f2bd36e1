package io.evenkeel.protocol.internal.task;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.checkpoint.DurableState;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.task.migration.BatchShare;
import io.evenkeel.protocol.internal.task.migration.HandoverHost;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.task.migration.StrayMessages;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.TupleBacklog;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One task of a balanced operator, in the states of {@link TaskState}. It owns its keys' state and
 * applies a tuple only for a key that it knows to be its own, or to a part of a split key. One
 * thread drives it.
 *
 * <p>With a store, the first Settle takes effect only when the task has read its keys. See {@link
 * DurableState}.
 *
 * @param <T> a tuple
 * @param <S> one key's state
 */
public final class TaskMachine<T, S> {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(KeyHandover.TICK_MILLIS);

  private final int task;
  private final TaskBounds bounds;
  private final KeyedLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private final TupleApplier<T, S> applier;
  private final @Nullable DurableState<T, S> durable;
  private final StrayMessages<T> strays;
  private final KeyVisits<S> visits;
  private final Queue<T> unrouted = new ArrayDeque<>();
  private final Host host = new Host();
  private final TupleIntake<T, S> intake;
  private final PartExchange<T, S> parts;

  /** Each sender's newest marker, which may come before the task hears of the commit. */
  private final long[] markers;

  private TaskState<T, S> state = new TaskState.Starting<>();
  private @Nullable Routing routing;

  /** All attempts up to this one are over. */
  private long settled;

  /** The next batch, if it began while this task was still forwarding. */
  private Instruction.@Nullable Begin deferred;

  private long appliedAtRepeat;
  private long tickedNanos;

  private boolean stopping;

  /** The storage is null for a task whose state is in its memory alone. */
  public TaskMachine(
      int task,
      OperatorSpec spec,
      KeyedLogic<T, S> logic,
      TaskEnvironment<T> environment,
      @Nullable StoreAccess storage) {
    this.task = task;
    this.bounds = new TaskBounds(environment.queueSize(), spec.settings().limits().heldTuples());
    this.logic = logic;
    this.environment = environment;
    this.markers = new long[spec.senders()];
    this.strays = new StrayMessages<>(environment.peers());
    this.applier = new TupleApplier<>(task, spec.settings(), logic, environment);
    this.intake = new TupleIntake<>(task, logic, applier, host);
    this.parts = new PartExchange<>(task, applier, this::serves, environment);
    this.visits = new KeyVisits<>(applier, this::serves);
    this.durable =
        storage == null
            ? null
            : new DurableState<>(storage, environment.ticker(), logic, applier.intervals, host);
    if (durable != null) {
      applier.checkpointWith(durable.checkpoints);
    }
  }

  /**
   * Takes a tuple in, and counts it for its key.
   *
   * @param atOnce whether to apply it now if nothing waits before it; else {@link #applyNext} does
   * @return whether it has been applied
   */
  public boolean onTuple(T tuple, boolean atOnce) {
    if (routing == null) {
      if (state instanceof TaskState.Fenced) {
        logic.onLost(tuple);
      } else {
        unrouted.add(tuple);
      }
      return false;
    }
    return intake.take(
        tuple, atOnce && applier.backlog.isEmpty() && bounds.mayHold(applier.unstoredCount()));
  }

  /** Whether {@link #applyNext} has a tuple to apply. */
  public boolean canApply() {
    return !applier.backlog.isEmpty() && bounds.mayHold(applier.unstoredCount());
  }

  public void applyNext() {
    intake.applyNext();
  }

  public void onMarker(SwitchMarker marker) {
    markers[marker.sender()] = Math.max(markers[marker.sender()], marker.attempt());
    withHandover(KeyHandover::onMarker);
  }

  public void onInstruction(Instruction instruction) {
    if (applier.reporter.onInstruction(instruction)) {
      return;
    }
    if (state instanceof TaskState.Starting && durable != null) {
      durable.restore.onInstruction(instruction);
    } else if (instruction instanceof Instruction.Begin begin && begin.tasks().contains(task)) {
      onBegin(begin);
    } else if (instruction instanceof Instruction.Pause pause) {
      onPause(pause.begin());
    } else if (instruction instanceof Instruction.Settle settle
        && !(state instanceof TaskState.Fenced)) {
      onSettle(settle);
    }
  }

  public void onPeerMessage(PeerMessage<T> message) {
    KeyHandover<T, S> current = state.handover();
    if (message instanceof PeerMessage.AboutPart<T> part) {
      parts.onMessage(part, routing);
      if (part instanceof PeerMessage.PartReceipt) {
        withHandover(KeyHandover::onMarker);
      }
    } else if (current != null && current.attempt() == message.route().attempt()) {
      withHandover(handover -> handover.onPeerMessage(message));
    } else if (message.route().attempt() > settled) {
      strays.keep(message);
    } else {
      strays.answer(message);
    }
  }

  /**
   * From now on it declines every migration, and gives up the one under way if it still can. So the
   * outcome that it {@link #awaitsOutcome awaits} comes soon, and is the last.
   */
  public void onStop() {
    stopping = true;
    if (state instanceof TaskState.Migrating) {
      withHandover(handover -> handover.onStop("it is shutting down"));
    }
    if (durable != null) {
      durable.checkpoints.advance();
    }
  }

  /** How long until {@link #onTime} is due. Only the other calls, not tuples, can shorten it. */
  public long delayNanos(boolean mayEmit) {
    long delay = routing != null && mayEmit ? applier.reporter.delayNanos() : Long.MAX_VALUE;
    delay = Math.min(delay, parts.delayNanos());
    if (state.handover() != null) {
      delay = Math.min(delay, tickedNanos + TICK_NANOS - environment.ticker().nanos());
    }
    return durable == null ? delay : Math.min(delay, durable.checkpoints.delayNanos());
  }

  /**
   * Does what is due.
   *
   * @param mayEmit false under back pressure, when ends of intervals must wait, as they may emit
   */
  public void onTime(boolean mayEmit) {
    if (routing != null && mayEmit) {
      applier.reporter.onTime(routing, state.handover());
    }
    tickedNanos = environment.ticker().nanos();
    parts.onTime(routing);
    withHandover(KeyHandover::onTime);
    if (durable != null) {
      durable.calls.onTime();
      durable.checkpoints.advance();
    }
  }

  /**
   * Whether the caller should hand over all tuples that wait in Storm's queue before it applies
   * one. That is not worth it for cheap tuples, unless a migration's messages are among them.
   */
  public boolean looksAhead() {
    return !applier.meter.cheap() || state.handover() != null;
  }

  /** How many tuples wait, if senders choose between this task and others; else negative. */
  public int backlogForSenders() {
    return parts.listed() ? applier.waitingCount() : -1;
  }

  /** About how long it takes to apply a tuple. */
  public long typicalNanos() {
    return applier.meter.typicalNanos();
  }

  /** Whether senders should stop. */
  public boolean congested() {
    return bounds.congested(applier.backlog.size(), heldCount() + applier.parts.waitingCount());
  }

  /**
   * Whether the caller should take no more input, as its senders have not stopped. What the task
   * holds while it is forwarding, or for a merge, does not count, since the input that frees those
   * tuples is still to come.
   */
  public boolean full() {
    return bounds.full(
        applier.backlog.size(), state instanceof TaskState.Forwarding ? 0 : heldCount());
  }

  /** The tuples that wait for the routing, a migration or the store. */
  public int heldCount() {
    KeyHandover<T, S> handover = state.handover();
    return unrouted.size()
        + applier.unstoredCount()
        + (handover == null ? 0 : handover.waitingCount());
  }

  /** The tuples that wait for a migration. */
  public Stream<T> paused() {
    KeyHandover<T, S> handover = state.handover();
    return handover == null ? Stream.empty() : handover.waiting();
  }

  /** Every tuple that it has taken in and that is not acked yet, the backlog's last. */
  public Stream<T> waiting() {
    return Stream.of(
            paused(),
            applier.parts.waiting(),
            applier.unstored(),
            unrouted.stream(),
            applier.backlog.stream())
        .flatMap(tuples -> tuples);
  }

  /** Whether it handles tuples: it has its routing and, with a store, its keys. */
  public boolean hasRouting() {
    return routing != null;
  }

  /** Whether the coordinator has not been heard yet. */
  public boolean awaitsRouting() {
    return state instanceof TaskState.Starting && !awaitsStore();
  }

  /** Whether a call to the store is under way, or waits to be tried again. */
  public boolean awaitsStore() {
    return durable != null && !(state instanceof TaskState.Fenced) && !durable.calls.idle();
  }

  /** Whether some keys may already have changed hands without this task knowing. */
  public boolean awaitsOutcome() {
    return state instanceof TaskState.Migrating<T, S> migrating
        && migrating.handover().awaitsOutcome();
  }

  /** Whether it has a part in a migration, if only to see the last tuples through. */
  public boolean migrating() {
    return state.handover() != null;
  }

  /** Whether keys have come here whose older tuples another task may still forward. */
  public boolean awaitsForwarded() {
    return state instanceof TaskState.Forwarding<T, S> forwarding
        && forwarding.handover().awaitsTuples();
  }

  /** How long keys have been paused here; 0 if none is. */
  public long pausedNanos() {
    KeyHandover<T, S> handover = state.handover();
    return handover == null ? 0 : handover.pausedNanos();
  }

  /** The keys that have state here, for as long as the machine is left alone. */
  public Stream<KeyEntry<S>> entries() {
    return applier.keys.stream().filter(entry -> entry.state() != null);
  }

  public KeyVisits<S> visits() {
    return visits;
  }

  /** For reading only. */
  public TupleBacklog<T, S> backlog() {
    return applier.backlog;
  }

  private boolean serves(long hash, @Nullable Object key) {
    KeyHandover<T, S> handover = state.handover();
    return routing != null
        && routing.taskOf(hash, key) == task
        && (handover == null || !handover.frozen(hash, key));
  }

  private void onBegin(Instruction.Begin begin) {
    Attempt attempt = begin.batch().attempt();
    if (state instanceof TaskState.Migrating) {
      withHandover(KeyHandover::onRepeat);
    } else if (state instanceof TaskState.Fenced<T, S> fenced) {
      environment.coordinator().accept(new ToCoordinator.Failed(attempt, task, fenced.cause()));
    } else if (stopping) {
      environment
          .coordinator()
          .accept(new ToCoordinator.Failed(attempt, task, "it is shutting down"));
    } else if (state instanceof TaskState.Forwarding) {
      if (deferred != null && applier.meter.applied() > appliedAtRepeat) {
        environment.coordinator().accept(new ToCoordinator.Working(attempt, task));
      }
      appliedAtRepeat = applier.meter.applied();
      deferred = begin;
    } else {
      BatchShare share = new BatchShare(task, markers.length, begin, requireNonNull(routing));
      state =
          state.to(new TaskState.Migrating<>(new KeyHandover<>(share, host, logic, environment)));
      tickedNanos = environment.ticker().nanos();
      withHandover(KeyHandover::start);
      strays.takeKept().forEach(this::onPeerMessage);
    }
  }

  private void onPause(Instruction.Begin begin) {
    if (state instanceof TaskState.Migrating) {
      withHandover(KeyHandover::onPause);
    } else if (state instanceof TaskState.Fenced) {
      onBegin(begin);
    }
  }

  private void onSettle(Instruction.Settle settle) {
    KeyHandover<T, S> open = state instanceof TaskState.Migrating ? state.handover() : null;
    if (durable != null) {
      durable.onSettle(requireNonNull(routing), open == null ? null : open.committable(), settle);
      if (state instanceof TaskState.Fenced) {
        return;
      }
    }
    routing = settle.routing();
    parts.onRouting(routing);
    settled = settle.attempt();
    deferred = null;
    if (open != null) {
      visits.onOutcome();
      strays.onOutcome(open);
      state =
          state.to(
              open.settle(settle.routing())
                  ? new TaskState.Forwarding<>(open)
                  : new TaskState.Serving<>());
    } else if (state instanceof TaskState.Starting) {
      state = state.to(new TaskState.Serving<>());
    }
    takeInUnrouted();
    strays.takeKept().forEach(this::onPeerMessage);
    withHandover(handover -> {});
  }

  /** Tells the handover, if there is one, and leaves it behind once it has finished. */
  private void withHandover(Consumer<KeyHandover<T, S>> step) {
    KeyHandover<T, S> handover = state.handover();
    if (handover == null) {
      return;
    }
    step.accept(handover);
    if (state instanceof TaskState.Forwarding && handover.finished()) {
      strays.onFinished(handover);
      state = state.to(new TaskState.Serving<>());
      Instruction.Begin next = deferred;
      deferred = null;
      if (next != null) {
        onBegin(next);
      }
    }
  }

  private void takeInUnrouted() {
    for (T tuple = unrouted.poll(); tuple != null; tuple = unrouted.poll()) {
      onTuple(tuple, false);
    }
  }

  /** The task as its intake, its handover and its store see it. */
  private final class Host
      implements HandoverHost<T, S>, DurableState.Owner<S>, TupleIntake.Standing<T, S> {
    @Override
    public KeyEntryMap<S> keys() {
      return applier.keys;
    }

    @Override
    public TupleBacklog<T, S> backlog() {
      return applier.backlog;
    }

    @Override
    public boolean hasRoom() {
      return bounds.hasRoom(applier.backlog.size());
    }

    @Override
    public void admit(T tuple) {
      intake.admit(tuple);
    }

    @Override
    public Set<Integer> owesPartsTo() {
      return applier.parts.idle() ? Set.of() : applier.parts.owedTo(routing());
    }

    @Override
    public Routing routing() {
      return requireNonNull(routing);
    }

    @Override
    public @Nullable KeyHandover<T, S> handover() {
      return state.handover();
    }

    @Override
    public void afterStoring(long attempt, List<KeyEntry<S>> leaving, Runnable then) {
      if (durable == null) {
        then.run();
      } else {
        durable.checkpoints.beforeShipping(attempt, leaving, then);
        durable.checkpoints.advance();
      }
    }

    @Override
    public boolean hasSwitched(int sender, long attempt) {
      return markers[sender] >= attempt;
    }

    @Override
    public void install(KeyEntry<S> entry) {
      applier.keys.add(entry);
    }

    @Override
    public void onRestored(Routing restored, List<Instruction> waiting) {
      routing = restored;
      state = state.to(new TaskState.Serving<>());
      waiting.forEach(TaskMachine.this::onInstruction);
    }

    @Override
    public boolean busy() {
      return !stopping && (canApply() || environment.queued().getAsInt() > 0);
    }

    @Override
    public void onFenced(String cause) {
      KeyHandover<T, S> handover = state.handover();
      if (handover != null) {
        handover.waiting().forEach(logic::onLost);
      }
      state = state.to(new TaskState.Fenced<>(cause));
      routing = null;
      parts.onFenced();
      applier.backlog.withdraw(entry -> true).forEach(logic::onLost);
      applier.keys.clear();
      takeInUnrouted();
    }
  }
}
