package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.TrafficSummary;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** A saturated count that goes from 8 tasks to 12 halfway through. */
final class ScaleOutSection {
  private static final int BEFORE = 8;
  private static final int AFTER = 12;

  /** An interval as the tasks reported it. Interval 0 is the one in which the request came. */
  record Step(long interval, double imbalance, double throughput) {}

  /**
   * One run.
   *
   * @param gain the throughput in the run's last quarter over that in its second
   * @param movedShare of the keys, which in a count all have the same state
   * @param imbalance the lowest of the three intervals after the request
   * @param millis from the request until the last batch had committed
   */
  record Course(
      double gain, double movedShare, double imbalance, double millis, List<Step> timeline) {}

  private ScaleOutSection() {}

  static SectionResult measure(BenchRunner runner, boolean onProcesses) {
    BenchEffort effort = runner.effort();
    Duration half = Collections.max(List.of(effort.length(), effort.fineIntervals(8)));
    BenchWorkload workload =
        BenchWorkload.steady(effort).varied("scale", AFTER, half.multipliedBy(2), 0);
    Balancing balancing = runner.balancing().interval(effort.fineIntervals(1)).activeTasks(BEFORE);
    List<Course> runs = new ArrayList<>();
    for (int repeat = 0; repeat < effort.repeats(); repeat++) {
      Function<LiveRun, Course> driver = on -> run(on, half, effort);
      runs.add(
          onProcesses
              ? runner.driveOnProcesses(workload, balancing, repeat, driver)
              : runner.drive(workload, GroupingPeer.LEAN, balancing, repeat, driver));
    }
    List<Step> timeline = runs.get(0).timeline();
    double[] intervals = timeline.stream().mapToDouble(step -> (double) step.interval()).toArray();
    String axis = "intervals since the request";
    RepeatedFigure gain = RepeatedFigure.of(runs, Course::gain);
    RepeatedFigure moved = RepeatedFigure.of(runs, Course::movedShare);
    TextTable table =
        new TextTable("figure", "value", "ideal")
            .row("throughput after over before", gain.text(2), fixed((double) AFTER / BEFORE, 2))
            .row("share of state moved", moved.text(2), fixed(1 - (double) BEFORE / AFTER, 2))
            .row("ms until done", RepeatedFigure.of(runs, Course::millis).text(0), "");
    timeline.stream()
        .filter(step -> step.interval() >= -2 && step.interval() <= 5)
        .forEach(
            step ->
                table.row(
                    "imbalance in interval " + step.interval(), fixed(step.imbalance(), 2), ""));
    return new SectionResult(
        "A count at saturation that scales from 8 tasks to 12%s. The timeline is the first run's."
            .formatted(onProcesses ? ", on a real cluster with two worker JVMs" : ""),
        List.of(
            TargetCheck.atLeast("throughput after over before", gain, 1.35),
            TargetCheck.atMost("share of state moved", moved, 0.4),
            TargetCheck.atMost(
                "imbalance within three intervals",
                RepeatedFigure.of(runs, Course::imbalance),
                1.1)),
        runs,
        table,
        List.of(
            SvgChart.lines("Tuples a second", axis, intervals)
                .series("lean", timeline.stream().mapToDouble(Step::throughput).toArray()),
            SvgChart.lines("Imbalance, of all 12 tasks after the request", axis, intervals)
                .series("lean", timeline.stream().mapToDouble(Step::imbalance).toArray())
                .from(1)));
  }

  private static Course run(LiveRun live, Duration half, BenchEffort effort) {
    OperatorId id = live.operator();
    // The last word on an interval is the one with every task's report.
    NavigableMap<Long, OperatorStatus> reported = new TreeMap<>();
    Consumer<Predicate<OperatorStatus>> watchUntil =
        condition ->
            live.await(
                () -> {
                  OperatorStatus status = live.status(id);
                  reported.put(status.traffic().interval(), status);
                  return condition.test(status);
                });
    watchUntil.accept(status -> live.run().elapsed().compareTo(half) >= 0);
    OperatorStatus before = live.status(id);
    long askedMillis = System.currentTimeMillis();
    live.answer(live.actors().scale(id, AFTER));
    watchUntil.accept(status -> status.work().scalingTo() == null);
    OperatorStatus after = live.status(id);
    long millis = System.currentTimeMillis() - askedMillis;
    watchUntil.accept(status -> live.run().elapsed().compareTo(half.multipliedBy(2)) >= 0);
    live.outcome();
    if (after.tasks() != AFTER) {
      throw new FailureException(live.name() + " ended before it had scaled: raise --seconds");
    }
    long asked = askedMillis / effort.fineIntervals(1).toMillis();
    long span = half.dividedBy(effort.fineIntervals(1));
    List<Step> timeline =
        reported.subMap(asked - span + 1, reported.lastKey()).values().stream()
            .map(status -> step(status, asked))
            .toList();
    return new Course(
        throughput(timeline, span / 2, span) / throughput(timeline, -span / 2, 0),
        (double) (after.movedKeys() - before.movedKeys()) / before.traffic().keys(),
        between(timeline, 1, 4).stream().mapToDouble(Step::imbalance).min().orElseThrow(),
        (double) millis,
        timeline);
  }

  /** After the request, a task that is not active yet counts as one with no load. */
  private static Step step(OperatorStatus status, long asked) {
    TrafficSummary traffic = status.traffic();
    long interval = traffic.interval() - asked;
    double tasks = interval < 0 ? BEFORE : AFTER;
    return new Step(interval, traffic.imbalance() * tasks / status.tasks(), traffic.throughput());
  }

  private static double throughput(List<Step> timeline, long from, long until) {
    return between(timeline, from, until).stream()
        .mapToDouble(Step::throughput)
        .average()
        .orElseThrow();
  }

  private static List<Step> between(List<Step> timeline, long from, long until) {
    List<Step> steps =
        timeline.stream()
            .filter(step -> step.interval() >= from && step.interval() < until)
            .toList();
    if (steps.isEmpty()) {
      throw new FailureException("too few intervals were reported: raise --seconds");
    }
    return steps;
  }
}
