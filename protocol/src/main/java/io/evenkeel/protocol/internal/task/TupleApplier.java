package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.task.checkpoint.CheckpointWriter;
import io.evenkeel.protocol.internal.task.metering.IntervalClock;
import io.evenkeel.protocol.internal.task.metering.KeySweep;
import io.evenkeel.protocol.internal.task.metering.LoadReporter;
import io.evenkeel.protocol.internal.task.metering.TupleMeter;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.TupleBacklog;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A task's keys and the tuples that wait for them: it applies those, and meters and checkpoints
 * that.
 */
final class TupleApplier<T, S> {
  /** A backlog of up to this much work, or else this many tuples, is counted as it arrives. */
  private static final long HORIZON_MILLIS = 2000;

  private static final int LEAST_HORIZON = 1000;

  final KeyEntryMap<S> keys = new KeyEntryMap<>();
  final TupleMeter meter = new TupleMeter();
  final TupleBacklog<T, S> backlog =
      new TupleBacklog<>(() -> Math.max(LEAST_HORIZON, meter.tuplesIn(HORIZON_MILLIS)));
  final IntervalClock<S> intervals;
  final LoadReporter<S> reporter;
  private final KeyedLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private @Nullable CheckpointWriter<T, S> checkpoints;

  TupleApplier(
      int task, OperatorSettings settings, KeyedLogic<T, S> logic, TaskEnvironment<T> environment) {
    this.logic = logic;
    this.environment = environment;
    this.intervals =
        new IntervalClock<>(settings, logic, environment.ticker().millis(), this::onChanged);
    KeySweep<S> sweep = new KeySweep<>(task, keys, intervals, logic, environment.ticker(), meter);
    this.reporter =
        new LoadReporter<>(
            task, settings.plan(), intervals, meter, sweep, environment, this::gauges);
  }

  /** From now on, each change goes to the store. */
  void checkpointWith(CheckpointWriter<T, S> writer) {
    checkpoints = writer;
  }

  KeyEntry<S> entryFor(long hash, @Nullable Object key) {
    KeyEntry<S> entry = keys.find(hash, key);
    if (entry == null) {
      entry = new KeyEntry<>(KeyValues.canonical(key), hash, intervals.open());
      keys.add(entry);
    }
    return entry;
  }

  void apply(T tuple, KeyEntry<S> entry) {
    intervals.catchUp(entry);
    if (meter.countAndChoose()) {
      applyTimed(tuple, entry);
    } else {
      logic.apply(tuple, entry);
    }
    entry.touch();
    entry.setIdle(0);
    S state = entry.state();
    if (state != null) {
      logic.inspect(state);
    }
    if (checkpoints != null && logic.storesPart()) {
      storePart(entry, checkpoints);
    } else if (checkpoints != null) {
      checkpoints.onApplied(tuple, entry);
      checkpoints.advance();
    }
  }

  /**
   * Lets a timer change a key. That is stored, but it is not the key's load and no sign of life.
   */
  void visit(KeyEntry<S> entry, Consumer<KeyEntry<S>> visitor) {
    intervals.catchUp(entry);
    boolean unmeasured = entry.changed();
    entry.setChanged(false);
    visitor.accept(entry);
    if (checkpoints != null && logic.storesPart()) {
      storePart(entry, checkpoints);
    } else if (entry.changed()) {
      onChanged(entry);
    }
    entry.setChanged(unmeasured || entry.changed());
  }

  /** How many tuples are applied, and wait for their effect to be stored. */
  int unstoredCount() {
    return checkpoints == null ? 0 : checkpoints.waitingCount();
  }

  Stream<T> unstored() {
    return checkpoints == null ? Stream.empty() : checkpoints.waiting();
  }

  private TaskGauges gauges(int paused) {
    return new TaskGauges(
        meter.applied(),
        backlog.size() + environment.queued().getAsInt(),
        paused + unstoredCount(),
        checkpoints == null ? null : checkpoints.lagMillis());
  }

  private void applyTimed(T tuple, KeyEntry<S> entry) {
    long begun = environment.ticker().nanos();
    logic.apply(tuple, entry);
    long ended = environment.ticker().nanos();
    meter.onTimed(entry, logic.cost(tuple, ended - begun), ended - begun);
    reporter.onWaiting(backlog.size() + environment.queued().getAsInt(), entry, ended);
  }

  private void storePart(KeyEntry<S> entry, CheckpointWriter<T, S> writer) {
    if (logic.takeChange(tuple -> writer.onApplied(tuple, entry))) {
      writer.onChanged(entry);
      writer.advance();
    }
  }

  private void onChanged(KeyEntry<S> entry) {
    if (checkpoints != null) {
      checkpoints.onChanged(entry);
    }
  }
}
