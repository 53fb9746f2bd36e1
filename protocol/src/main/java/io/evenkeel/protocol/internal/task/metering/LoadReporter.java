package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Turns measuring periods into reports, and later names the keys behind a report's vectors. */
public final class LoadReporter<S> {
  /** Just to allocate a sample for more keys than this would stall the task for milliseconds. */
  private static final int MANY_KEYS = 100_000;

  /**
   * A queue of cheap tuples mostly shows that the thread has not had its turn, or that the next
   * bolt is full. So such a task asks for reports only if it is busy this share of the time, and
   * measures for at least this long.
   */
  private static final double CHEAP_BUSY = 0.25;

  private static final long CHEAP_PERIOD_MILLIS = 1000;

  private final int task;
  private final int degree;
  private final IntervalClock<S> intervals;
  private final TupleMeter meter;
  private final BacklogWatch watch;
  private final KeySweep<S> sweep;
  private final ReportSchedule schedule;
  private final TaskEnvironment<?> environment;

  /** Reads the task's gauges, given the number of tuples that wait for a migration. */
  private final IntFunction<TaskGauges> gauges;

  private Algorithm algorithm;
  private int waiting;
  private int queuedAtStart;
  private Mark intervalStart;
  private Mark periodStart;
  private @Nullable TaskActivity lastInterval;
  private @Nullable Pass pass;
  private volatile @Nullable Sent last;

  private record Mark(long nanos, TupleMeter.Totals totals) {}

  /** The activity is null if nothing is to be reported. */
  private record Pass(
      @Nullable TaskActivity activity,
      long round,
      long epoch,
      CompletableFuture<KeySample> sample) {}

  private record Sent(TaskSummary summary, long round) {}

  public LoadReporter(
      int task,
      PlanSettings plan,
      IntervalClock<S> intervals,
      TupleMeter meter,
      KeySweep<S> sweep,
      TaskEnvironment<?> environment,
      IntFunction<TaskGauges> gauges) {
    this.task = task;
    this.degree = plan.degree();
    this.algorithm = plan.algorithm();
    this.intervals = intervals;
    this.meter = meter;
    this.watch = new BacklogWatch(meter);
    this.sweep = sweep;
    this.environment = environment;
    this.gauges = gauges;
    this.intervalStart = new Mark(environment.ticker().nanos(), meter.totals());
    this.periodStart = intervalStart;
    this.schedule = new ReportSchedule(intervals.lengthMillis(), periodStart.nanos());
  }

  /** Takes the instructions that are for it, and says whether this is one. */
  public boolean onInstruction(Instruction instruction) {
    if (instruction instanceof NameKeys request) {
      environment.background().execute(() -> name(request));
    } else if (instruction instanceof MeasureNow request) {
      long millis = Math.max(request.periodMillis(), meter.cheap() ? CHEAP_PERIOD_MILLIS : 0);
      schedule.onRequest(new MeasureNow(request.round(), millis), environment.ticker().nanos());
    } else if (instruction instanceof UseAlgorithm tune) {
      algorithm = tune.algorithm();
    } else {
      return false;
    }
    return true;
  }

  /**
   * Asks for an early round of reports, if this many waiting tuples are a backlog. The key is one
   * whose tuple has just been applied.
   */
  public void onWaiting(int tuples, KeyUsage key, long nowNanos) {
    if (key.flaring(
        (double) (nowNanos - periodStart.nanos()) / 1e6 / (double) intervals.lengthMillis())) {
      watch.onFlare();
    }
    waiting = tuples;
    BacklogWatch.Finding finding = watch.onWaiting(tuples);
    boolean surge = finding == BacklogWatch.Finding.SURGE;
    if (finding != BacklogWatch.Finding.NOTHING
        && (!meter.cheap() || busy(periodStart, new Mark(nowNanos, meter.totals())) >= CHEAP_BUSY)
        && schedule.mayAsk(surge, nowNanos)) {
      environment
          .coordinator()
          .accept(new ToCoordinator.Backlogged(task, meter.millisFor(tuples), surge));
    }
  }

  /** Tuples that a migration has brought are no sign of a change in the stream. */
  public void onForwarded(int waiting) {
    watch.mark(waiting);
  }

  /** How long until {@link #onTime} is due. */
  public long delayNanos() {
    TimeSource ticker = environment.ticker();
    return pass != null
        ? 0
        : Math.min(
            schedule.delayNanos(ticker.nanos()),
            TimeUnit.MILLISECONDS.toNanos(intervals.endMillis() - ticker.millis()));
  }

  public void onTime(Routing routing, @Nullable KeyHandover<?, S> handover) {
    long millis = environment.ticker().millis();
    Mark now = new Mark(environment.ticker().nanos(), meter.totals());
    if (millis >= intervals.endMillis()) {
      intervals.advance(millis);
      meter.onNewInterval();
      lastInterval = activity(intervals.open() - 1, intervalStart, now, 1);
      intervalStart = now;
      schedule.onIntervalEnded();
    }
    if (pass == null && schedule.delayNanos(now.nanos()) <= 0) {
      pass = begin(now, routing);
    }
    Pass current = pass;
    if (current != null
        && current.sample().isDone()
        && sweep.advance(current.sample().join(), routing, handover)) {
      pass = null;
      schedule.onSwept(sweep.spentNanos());
      TaskActivity activity = current.activity();
      // Nobody waits for a standby task's report.
      if (activity != null && task < routing.tasks()) {
        TaskGauges read = gauges.apply(handover == null ? 0 : handover.waitingCount());
        environment.background().execute(() -> report(current, activity, read));
      }
    }
  }

  /**
   * Notes the epoch at the start: if a commit comes during the sweep, the report is not planned on.
   */
  private Pass begin(Mark now, Routing routing) {
    ReportSchedule.Ending ending = schedule.endPeriod(now.nanos());
    long nanos = Math.max(1, now.nanos() - periodStart.nanos());
    TaskActivity activity = ending instanceof ReportSchedule.IntervalEnded ? lastInterval : null;
    long round = 0;
    if (ending instanceof ReportSchedule.Requested requested) {
      activity =
          activity(intervals.open(), periodStart, now, intervals.lengthMillis() * 1e6 / nanos);
      round = requested.round();
    }
    periodStart = now;
    // Cheap tuples are counted only as they leave Storm's queue, which each pause of the thread
    // fills.
    int queued = environment.queued().getAsInt();
    meter.estimator.allowFor(meter.cheap() ? Math.max(queued, queuedAtStart) : 0);
    queuedAtStart = queued;
    int keys = sweep.begin(nanos, algorithm);
    return new Pass(
        activity,
        round,
        routing.epoch(),
        CompletableFuture.supplyAsync(
            () -> new KeySample(task, keys),
            keys > MANY_KEYS ? environment.background() : Runnable::run));
  }

  private TaskActivity activity(long interval, Mark from, Mark to, double scale) {

    return new TaskActivity(
        interval,
        Math.round(scale * (double) (to.totals().tuples() - from.totals().tuples())),
        scale * (to.totals().load() - from.totals().load()),
        busy(from, to),
        0,
        waiting,
        0);
  }

  private static double busy(Mark from, Mark to) {
    double busyNanos = to.totals().busyNanos() - from.totals().busyNanos();
    return Math.min(1, busyNanos / (double) Math.max(1, to.nanos() - from.nanos()));
  }

  private void report(Pass done, TaskActivity activity, TaskGauges read) {
    TaskSummary summary = TaskSummary.of(done.sample().join(), activity, degree);
    last = new Sent(summary, done.round());
    environment
        .coordinator()
        .accept(new ToCoordinator.Reported(done.epoch(), summary.report(), done.round(), read));
  }

  private void name(NameKeys request) {
    environment
        .coordinator()
        .accept(new ToCoordinator.Named(request.request(), task, keysFor(request)));
  }

  /** Null if the plan is on another report than the last. */
  private @Nullable List<PlannedKey> keysFor(NameKeys request) {
    Sent sent = last;
    if (sent == null
        || sent.round() != request.round()
        || sent.summary().report().activity().interval() != request.interval()) {
      return null;
    }
    try {
      return sent.summary().name(request.vectors());
    } catch (IllegalArgumentException otherVectors) {
      // A request for a round that came twice has had two reports.
      return null;
    }
  }
}
