package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.task.checkpoint.CheckpointWriter;
import io.evenkeel.protocol.internal.task.metering.IntervalClock;
import io.evenkeel.protocol.internal.task.metering.KeySweep;
import io.evenkeel.protocol.internal.task.metering.LoadReporter;
import io.evenkeel.protocol.internal.task.metering.TupleMeter;
import io.evenkeel.protocol.internal.task.parts.PartSender;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.PartLogic;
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

  /** A helper cannot tell how often a split key was expected, so to it none flares. */
  private static final KeyUsage CALM = new KeyUsage();

  final KeyEntryMap<S> keys = new KeyEntryMap<>();
  final TupleMeter meter = new TupleMeter();
  final TupleBacklog<T, S> backlog =
      new TupleBacklog<>(() -> Math.max(LEAST_HORIZON, meter.tuplesIn(HORIZON_MILLIS)));
  final IntervalClock<S> intervals;
  final LoadReporter<S> reporter;
  final PartSender<T, S> parts;
  final PartLogic<T, S> partLogic;

  private final KeyedLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private @Nullable CheckpointWriter<T, S> checkpoints;

  TupleApplier(
      int task, OperatorSettings settings, KeyedLogic<T, S> logic, TaskEnvironment<T> environment) {
    this.logic = logic;
    this.environment = environment;
    this.partLogic = logic.parts();
    this.parts = new PartSender<>(task, logic, partLogic, environment);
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

  /** Applies a tuple of one of the task's own keys. */
  void apply(T tuple, KeyEntry<S> entry, boolean split) {
    intervals.catchUp(entry);
    entry.setPart(split);
    if (meter.countAndChoose()) {
      long begun = environment.ticker().nanos();
      logic.apply(tuple, entry);
      onTimed(tuple, entry, entry, begun);
    } else {
      logic.apply(tuple, entry);
    }
    entry.setPart(false);
    entry.onUsed();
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

  /** Applies a tuple of a key that the task helps with. */
  void applyToPart(T tuple, KeyEntry<S> counter) {
    if (meter.countAndChoose()) {
      long begun = environment.ticker().nanos();
      parts.apply(tuple, counter);
      onTimed(tuple, counter, CALM, begun);
    } else {
      parts.apply(tuple, counter);
    }
  }

  /** See {@link PartMerger.Owner#onMerged}. */
  void onMerged(KeyEntry<S> entry, long nanos, Runnable then) {
    entry.onUsed();
    meter.onOtherWork(nanos);
    if (checkpoints == null) {
      then.run();
    } else {
      checkpoints.afterStoring(entry, then);
      checkpoints.advance();
    }
  }

  /** How many tuples wait to be applied, in Storm's queue too. */
  int waitingCount() {
    return backlog.size() + environment.queued().getAsInt();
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
        waitingCount(),
        paused + unstoredCount() + parts.waitingCount(),
        checkpoints == null ? null : checkpoints.lagMillis());
  }

  private void onTimed(T tuple, KeyUsage measured, KeyUsage watched, long begun) {
    long ended = environment.ticker().nanos();
    meter.onTimed(measured, logic.cost(tuple, ended - begun), ended - begun);
    reporter.onWaiting(waitingCount(), watched, ended);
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
