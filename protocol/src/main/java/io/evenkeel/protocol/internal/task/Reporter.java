package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Activity;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.Summary;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns each interval into a report, and later names the keys behind that report's vectors. */
final class Reporter<S> {
  /** Just to allocate a sample for more keys than this would stall the task for milliseconds. */
  private static final int MANY_KEYS = 100_000;

  private final int task;
  private final int degree;
  private final Intervals<S> intervals;
  private final Sweep<S> sweep;
  private final Surroundings outside;

  private @Nullable Activity ended;
  private @Nullable Pass pass;
  private volatile @Nullable Summary last;

  private record Pass(Activity activity, long epoch, CompletableFuture<KeySample> sample) {}

  Reporter(int task, int degree, Intervals<S> intervals, Sweep<S> sweep, Surroundings outside) {
    this.task = task;
    this.degree = degree;
    this.intervals = intervals;
    this.sweep = sweep;
    this.outside = outside;
  }

  long dueMillis() {
    return pass != null || ended != null ? 0 : intervals.endMillis();
  }

  void onTime(Routing routing, @Nullable Handover<S> handover) {
    long now = outside.ticker().millis();
    if (now >= intervals.endMillis()) {
      Activity activity = intervals.advance(now, outside.queued().getAsInt());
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
      outside.background().execute(() -> report(current));
    }
  }

  void onNameKeys(NameKeys request) {
    outside.background().execute(() -> name(request));
  }

  private CompletableFuture<KeySample> allocate(int keys) {
    return CompletableFuture.supplyAsync(
        () -> new KeySample(task, keys), keys > MANY_KEYS ? outside.background() : Runnable::run);
  }

  private void report(Pass done) {
    Summary summary = Summary.of(done.sample().join(), done.activity(), degree);
    last = summary;
    outside.coordinator().accept(new ToCoordinator.Reported(done.epoch(), summary.report()));
  }

  private void name(NameKeys request) {
    Summary summary = last;
    List<PlannedKey> keys =
        summary != null && summary.report().activity().interval() == request.interval()
            ? summary.name(request.vectors())
            : null;
    outside.coordinator().accept(new ToCoordinator.Named(request.request(), task, keys));
  }
}
