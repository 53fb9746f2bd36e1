package io.evenkeel.protocol.internal.task;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.checkpoint.DurableState;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.task.metering.IntervalClock;
import io.evenkeel.protocol.internal.task.metering.KeySweep;
import io.evenkeel.protocol.internal.task.metering.LoadReporter;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One task of a balanced operator. It owns its keys' state and applies a tuple only for a key that
 * it knows to be its own. One thread drives it.
 *
 * <pre>
 * no routing --Settle--&gt; settled --Begin--&gt; in a {@link KeyHandover} --Settle--&gt; settled
 * </pre>
 *
 * <p>A sender may hear a migration's outcome first. Its tuples are then parked, in order, until the
 * task hears too.
 *
 * <p>With a store, the first Settle takes effect only when the task has read its keys. See {@link
 * DurableState}.
 *
 * @param <T> a tuple
 * @param <S> one key's state
 */
public final class TaskMachine<T, S> {
  private final int task;
  private final int parkLimit;
  private final KeyedLogic<T, S> logic;
  private final TaskEnvironment environment;
  private final KeyEntryMap<S> store = new KeyEntryMap<>();
  private final IntervalClock<S> intervals;
  private final LoadReporter<S> reporter;
  private final @Nullable DurableState<T, S> durable;
  private final Queue<T> parked = new ArrayDeque<>();

  /** Each sender's newest marker, which may come before the instruction to begin does. */
  private final long[] markers;

  private @Nullable Routing routing;
  private @Nullable KeyHandover<S> handover;
  private long applied;
  private boolean stopping;

  /** A task whose state is in its memory alone. */
  public TaskMachine(
      int task, OperatorSpec spec, KeyedLogic<T, S> logic, TaskEnvironment environment) {
    this(task, spec, logic, environment, null);
  }

  public TaskMachine(
      int task,
      OperatorSpec spec,
      KeyedLogic<T, S> logic,
      TaskEnvironment environment,
      @Nullable StoreAccess storage) {
    OperatorSettings settings = spec.settings();
    this.task = task;
    this.parkLimit = settings.limits().heldTuples();
    this.logic = logic;
    this.environment = environment;
    this.markers = new long[spec.senders()];
    this.intervals =
        new IntervalClock<>(settings, logic, environment.ticker().millis(), this::onChanged);
    KeySweep<S> sweep =
        new KeySweep<>(
            task, store, intervals, logic, environment.ticker(), settings.intervalMillis());
    this.reporter =
        new LoadReporter<>(task, settings.plan().degree(), intervals, sweep, environment);
    this.durable =
        storage == null
            ? null
            : new DurableState<>(storage, environment.ticker(), logic, intervals, new Stored());
  }

  public void onTuple(T tuple) {
    Object key = logic.keyOf(tuple);
    long hash = KeyValues.hash(key);
    if (fenced() != null) {
      logic.onLost(tuple);
    } else if (routing == null || (handover != null && handover.inDoubt(hash, key))) {
      parked.add(tuple);
    } else if (routing.taskOf(hash, key) == task) {
      apply(tuple, entryFor(hash, key));
    } else {
      logic.reject(tuple);
    }
  }

  public void onMarker(PauseMarker marker) {
    markers[marker.sender()] = Math.max(markers[marker.sender()], marker.attempt().number());
    shipIfDrained();
  }

  public void onInstruction(Instruction instruction) {
    String fenced = fenced();
    if (instruction instanceof NameKeys request) {
      reporter.onNameKeys(request);
    } else if (instruction instanceof UseAlgorithm tune) {
      intervals.use(tune.algorithm());
    } else if (fenced != null) {
      decline(instruction, fenced);
    } else if (stopping && instruction instanceof Instruction.Begin) {
      decline(instruction, "it is shutting down");
    } else if (durable != null && routing == null) {
      durable.restore.onInstruction(instruction);
    } else if (instruction instanceof Instruction.Begin begin) {
      onBegin(begin);
    } else if (instruction instanceof Instruction.Settle settle) {
      onSettle(settle.routing());
    } else if (instruction instanceof StateChunk chunk && handover != null) {
      handover.onChunk(chunk);
    } else if (instruction instanceof ChunkAck ack && handover != null) {
      handover.onChunkAck(ack);
    }
  }

  /**
   * From now on it declines every migration, the one under way too when that is next repeated. So
   * the outcome that it {@link #awaitsOutcome awaits} comes soon, and is the last.
   */
  public void onStop() {
    stopping = true;
  }

  /** When {@link #onTime} is next due, by the wall clock. It may be in the past. */
  public long dueMillis() {
    return Math.min(
        routing == null ? Long.MAX_VALUE : reporter.dueMillis(),
        durable == null ? Long.MAX_VALUE : durable.calls.dueMillis());
  }

  public void onTime() {
    if (routing != null) {
      reporter.onTime(routing, handover);
    }
    if (durable != null) {
      durable.calls.onTime();
      durable.checkpoints.advance();
    }
  }

  /** Whether it handles tuples: it has its routing and, with a store, its keys. */
  public boolean hasRouting() {
    return routing != null;
  }

  /** Whether the coordinator has not been heard yet. */
  public boolean awaitsRouting() {
    return routing == null && fenced() == null && !awaitsStore();
  }

  /** Whether the caller should stop its input, since more would only wait. */
  public boolean saturated() {
    return fenced() == null
        && (routing == null
            || parked.size() >= parkLimit
            || (durable != null && durable.checkpoints.waitingCount() >= parkLimit));
  }

  /** The tuples that are applied, and wait for their effect to be stored. */
  public Stream<T> unstored() {
    return durable == null ? Stream.empty() : durable.checkpoints.waiting();
  }

  /** Whether a call to the store is under way, or waits to be tried again. */
  public boolean awaitsStore() {
    return durable != null && fenced() == null && !durable.calls.idle();
  }

  public Collection<T> parked() {
    return Collections.unmodifiableCollection(parked);
  }

  /** Whether some keys may already have changed hands without this task knowing. */
  public boolean awaitsOutcome() {
    return handover != null && handover.mayCommit();
  }

  /** The keys that have state here, for as long as the machine is left alone. */
  public Stream<KeyEntry<S>> entries() {
    return IntStream.range(0, Buckets.COUNT)
        .mapToObj(store::inBucket)
        .flatMap(List::stream)
        .filter(entry -> entry.state() != null);
  }

  private KeyEntry<S> entryFor(long hash, @Nullable Object key) {
    KeyEntry<S> entry = store.find(hash, key);
    if (entry == null) {
      entry = new KeyEntry<>(KeyValues.canonical(key), hash, intervals.open());
      store.add(entry);
    }
    return entry;
  }

  private void apply(T tuple, KeyEntry<S> entry) {
    intervals.catchUp(entry);
    long begun = environment.ticker().nanos();
    logic.apply(tuple, entry);
    long nanos = environment.ticker().nanos() - begun;
    entry.setChanged(true);
    intervals.charge(entry, logic.cost(tuple, nanos), nanos);
    applied++;
    S state = entry.state();
    if (state != null) {
      logic.inspect(state);
    }
    if (durable != null) {
      durable.checkpoints.onApplied(tuple, entry);
      durable.checkpoints.advance();
    }
  }

  private void onChanged(KeyEntry<S> entry) {
    if (durable != null) {
      durable.checkpoints.onChanged(entry);
    }
  }

  private @Nullable String fenced() {
    return durable == null ? null : durable.fenced();
  }

  private void decline(Instruction instruction, String cause) {
    if (instruction instanceof Instruction.Begin begin
        && begin.transfers().entrySet().stream()
            .anyMatch(move -> move.getKey() == task || move.getValue().contains(task))) {
      environment
          .coordinator()
          .accept(new ToCoordinator.Failed(begin.batch().attempt(), task, cause));
    }
  }

  private void onBegin(Instruction.Begin begin) {
    if (handover != null) {
      handover.repeat(applied);
    } else {
      handover =
          new KeyHandover<>(
              task, begin, requireNonNull(routing), store, logic, environment.coordinator());
      shipIfDrained();
    }
  }

  private void shipIfDrained() {
    KeyHandover<S> current = handover;
    if (current != null
        && current.draining()
        && Arrays.stream(markers).allMatch(marker -> marker >= current.attempt().number())) {
      List<KeyEntry<S>> leaving = current.freeze();
      if (durable == null) {
        current.ship();
      } else {
        durable.checkpoints.beforeShipping(current.attempt().number(), leaving, current::ship);
        durable.checkpoints.advance();
      }
    }
  }

  private void onSettle(Routing outcome) {
    if (durable != null) {
      Routing committable = handover == null ? null : handover.committable();
      durable.onSettle(requireNonNull(routing), committable, outcome);
      if (fenced() != null) {
        return;
      }
    }
    if (handover != null) {
      handover.settle(outcome);
      handover = null;
    }
    routing = outcome;
    unpark();
  }

  private void unpark() {
    for (T tuple = parked.poll(); tuple != null; tuple = parked.poll()) {
      onTuple(tuple);
    }
  }

  private final class Stored implements DurableState.Owner<S> {
    @Override
    public void install(KeyEntry<S> entry) {
      store.add(entry);
    }

    @Override
    public void onRestored(Routing restored, List<Instruction> waiting) {
      routing = restored;
      waiting.forEach(TaskMachine.this::onInstruction);
    }

    @Override
    public void onFenced() {
      routing = null;
      handover = null;
      store.clear();
      unpark();
    }
  }
}
