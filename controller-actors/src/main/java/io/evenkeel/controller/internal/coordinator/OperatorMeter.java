package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.planning.ReportRounds;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a coordinator's figures that are only for people: {@link TaskFigures} and {@link
 * TermTotals}.
 */
final class OperatorMeter {
  private final TimeSource ticker;
  private final Map<Integer, Reading> byTask = new HashMap<>();
  private long tuples;
  private DurationCounts pauses = DurationCounts.EMPTY;
  private DurationCounts migrations = DurationCounts.EMPTY;
  private OptionalLong beganNanos = OptionalLong.empty();
  private OptionalLong pausedNanos = OptionalLong.empty();

  private record Reading(long worker, TaskActivity activity, @Nullable TaskGauges gauges) {}

  OperatorMeter(TimeSource ticker) {
    this.ticker = ticker;
  }

  void onReport(long worker, ToCoordinator.Reported reported) {
    Reading now = new Reading(worker, reported.report().activity(), reported.gauges());
    Reading before = byTask.get(reported.report().task());
    // A task's first report brings a total that an earlier coordinator may have counted.
    long added =
        before != null
            ? tuplesBetween(before, now)
            : reported.round() == 0 ? now.activity().tuples() : 0;
    if (added >= 0) {
      tuples += added;
      byTask.put(reported.report().task(), now);
    }
  }

  void onBegan() {
    beganNanos = OptionalLong.of(ticker.nanos());
  }

  void onPaused() {
    pausedNanos = OptionalLong.of(ticker.nanos());
  }

  /** The migration has committed or aborted. */
  void onDecided() {
    long now = ticker.nanos();
    beganNanos.ifPresent(began -> migrations = migrations.with(now - began));
    pausedNanos.ifPresent(paused -> pauses = pauses.with(now - paused));
    beganNanos = OptionalLong.empty();
    pausedNanos = OptionalLong.empty();
  }

  TermTotals totals() {
    return new TermTotals(tuples, pauses, migrations);
  }

  TaskFigures figures(int tasks, List<ReportRounds.Latest> latest) {
    if (latest.isEmpty()) {
      return TaskFigures.NONE;
    }
    Double[] busy = new Double[tasks];
    Arrays.fill(busy, 0.0);
    latest.forEach(task -> busy[task.report().task()] = task.activity().busy());
    return new TaskFigures(
        List.of(busy),
        column(
            tasks,
            read ->
                (long)
                    (read.gauges() == null ? read.activity().queued() : read.gauges().backlog())),
        column(tasks, read -> read.gauges() == null ? null : Long.valueOf(read.gauges().held())),
        column(tasks, read -> read.gauges() == null ? null : read.gauges().storeLagMillis()));
  }

  private List<Long> column(int tasks, Function<Reading, @Nullable Long> figure) {
    List<Long> column = new ArrayList<>();
    boolean given = false;
    for (int task = 0; task < tasks; task++) {
      Reading read = byTask.get(task);
      Long value = read == null ? null : figure.apply(read);
      given |= value != null;
      column.add(value == null ? 0 : value);
    }
    return given ? List.copyOf(column) : List.of();
  }

  /** Negative for a report that a newer one has overtaken. */
  private static long tuplesBetween(Reading before, Reading now) {
    if (now.gauges() == null || before.gauges() == null) {
      // Without a running total, the tuples of an interval whose report is lost go uncounted.
      return now.activity().interval() > before.activity().interval()
          ? now.activity().tuples()
          : -1;
    }
    return now.gauges().applied()
        - (now.worker() == before.worker() ? before.gauges().applied() : 0);
  }
}
