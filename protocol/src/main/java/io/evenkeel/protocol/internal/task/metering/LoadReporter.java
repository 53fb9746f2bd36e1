package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns each interval into a report, and later names the keys behind that report's vectors. */
public final class LoadReporter<S> {
  /** Just to allocate a sample for more keys than this would stall the task for milliseconds. */
  private static final int MANY_KEYS = 100_000;

  private final int task;
  private final int degree;
  private final IntervalClock<S> intervals;
  private final KeySweep<S> sweep;
  private final TaskEnvironment environment;

  private @Nullable TaskActivity ended;
  private @Nullable Pass pass;
  private volatile @Nullable TaskSummary last;

  private record Pass(TaskActivity activity, long epoch, CompletableFuture<KeySample> sample) {}

  public LoadReporter(
      int task,
      int degree,
      IntervalClock<S> intervals,
      KeySweep<S> sweep,
      TaskEnvironment environment) {
    this.task = task;
    this.degree = degree;
    this.intervals = intervals;
    this.sweep = sweep;
    this.environment = environment;
  }

  public long dueMillis() {
    return pass != null || ended != null ? 0 : intervals.endMillis();
  }

  public void onTime(Routing routing, @Nullable KeyHandover<S> handover) {
    long now = environment.ticker().millis();
    if (now >= intervals.endMillis()) {
      TaskActivity activity = intervals.advance(now, environment.queued().getAsInt());
      // A standby task has no keys to sweep, and nobody waits for its report.
      ended = task < routing.tasks() ? activity : null;
    }
    if (pass == null && ended != null) {
      // The epoch at the start: if a commit comes during the sweep, the report is not planned on.
      pass = new Pass(ended, routing.epoch(), allocate(sweep.begin()));
      ended = null;
    }
    Pass current = pass;
    if (current != null
        && current.sample().isDone()
        && sweep.advance(current.sample().join(), routing, handover)) {
      pass = null;
      environment.background().execute(() -> report(current));
    }
  }

  public void onNameKeys(NameKeys request) {
    environment.background().execute(() -> name(request));
  }

  private CompletableFuture<KeySample> allocate(int keys) {
    return CompletableFuture.supplyAsync(
        () -> new KeySample(task, keys),
        keys > MANY_KEYS ? environment.background() : Runnable::run);
  }

  private void report(Pass done) {
    TaskSummary summary = TaskSummary.of(done.sample().join(), done.activity(), degree);
    last = summary;
    environment.coordinator().accept(new ToCoordinator.Reported(done.epoch(), summary.report()));
  }

  private void name(NameKeys request) {
    TaskSummary summary = last;
    List<PlannedKey> keys =
        summary != null && summary.report().activity().interval() == request.interval()
            ? summary.name(request.vectors())
            : null;
    environment.coordinator().accept(new ToCoordinator.Named(request.request(), task, keys));
  }
}
