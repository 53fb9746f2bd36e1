package io.evenkeel.cli.internal.analyze;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.HtmlPage;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.ReplayResult;
import io.evenkeel.sim.internal.replay.StrategyResult;
import io.evenkeel.sim.internal.replay.StrategyResult.Step;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** An analysis as JSON, as text and as a page. */
final class AnalysisReport {
  private final ReplayResult analysis;
  private final PlanSettings settings;
  private final int window;
  private final AnalysisVerdict verdict;

  record Strategy(
      double imbalance,
      double imbalanceByLoad,
      double movedPercent,
      int tableSize,
      long migrations,
      int splitKeys) {}

  record Json(
      long events,
      long keys,
      int intervals,
      int tasks,
      double floor,
      double floorByLoad,
      Map<String, Strategy> strategies,
      double gain,
      String verdict) {}

  AnalysisReport(ReplayResult analysis, PlanSettings settings, int window) {
    this.analysis = analysis;
    this.settings = settings;
    this.window = window;
    verdict = new AnalysisVerdict(analysis, settings);
  }

  Json json() {
    Map<String, Strategy> strategies = new LinkedHashMap<>();
    for (StrategyResult course : analysis.courses()) {
      strategies.put(
          course.name(),
          new Strategy(
              course.imbalance(),
              course.imbalanceByLoad(),
              course.movedPercent(),
              course.tableSize(),
              course.migrations(),
              course.splitKeys()));
    }
    return new Json(
        analysis.events(),
        analysis.keys(),
        analysis.intervals().size(),
        analysis.tasks(),
        analysis.floor(),
        analysis.floorByLoad(),
        strategies,
        verdict.gain(),
        verdict.text());
  }

  String text() {
    return String.join("\n\n", overview(), table().toString(), verdict.text());
  }

  HtmlPage page(String file) {
    double[] floors = analysis.intervals().stream().mapToDouble(analysis::floor).toArray();
    SvgChart loads =
        SvgChart.bars(
            "Load per task over the whole trace, as a multiple of the mean",
            "task",
            IntStream.range(0, analysis.tasks()).mapToObj(String::valueOf).toList());
    analysis.courses().forEach(course -> loads.series(label(course), relativeLoads(course)));
    return new HtmlPage("Evenkeel: " + file)
        .callout(verdict.text())
        .paragraph(overview())
        .table(table())
        .chart(
            byInterval("Imbalance: highest load over mean load", each(Step::imbalance))
                .series(
                    "floor set by the hottest key" + (analysis.split() ? ", kept whole" : ""),
                    floors)
                .from(1))
        .chart(loads)
        .chart(
            byInterval("State moved so far, in multiples of all state", AnalysisReport::movedSoFar))
        .chart(byInterval("Table entries", each(Step::tableSize)))
        .heading("Method")
        .paragraph(
            "Each interval is routed as decided before it began, and the means above start at the"
                + " second. A key's state is its load in the last "
                + count(window, "interval")
                + ", and migrations take no time. Tolerance "
                + settings.tolerance()
                + ", at most "
                + fixed(settings.maxTableSize(), 0)
                + " table entries, degree "
                + settings.degree()
                + (analysis.split()
                    ? ". A split key fills its least loaded tasks to one level."
                    : "."));
  }

  private String overview() {
    return count(analysis.events(), "event")
        + " with "
        + count(analysis.keys(), "key")
        + " in "
        + count(analysis.intervals().size(), "interval")
        + ", on "
        + count(analysis.tasks(), "task")
        + (analysis.split() ? ". Kept whole, the" : ". The")
        + " hottest key allows an imbalance of "
        + fixed(analysis.floor(), 2)
        + ", or "
        + fixed(analysis.floorByLoad(), 2)
        + " where intervals count by their load.";
  }

  private TextTable table() {
    TextTable table =
        new TextTable(
            "strategy", "imbalance", "by load", "moved per interval", "migrations", "table");
    for (StrategyResult course : analysis.courses()) {
      table.row(
          label(course),
          fixed(course.imbalance(), 3),
          fixed(course.imbalanceByLoad(), 3),
          fixed(course.movedPercent(), 2) + "%",
          fixed((double) course.migrations(), 0),
          fixed(course.tableSize(), 0));
    }
    return table;
  }

  private SvgChart byInterval(String title, Function<StrategyResult, double[]> values) {
    double[] numbers =
        IntStream.rangeClosed(1, analysis.intervals().size()).asDoubleStream().toArray();
    SvgChart chart = SvgChart.lines(title, "interval", numbers);
    analysis.courses().forEach(course -> chart.series(label(course), values.apply(course)));
    return chart;
  }

  private static Function<StrategyResult, double[]> each(ToDoubleFunction<Step> value) {
    return course -> course.steps().stream().mapToDouble(value).toArray();
  }

  private static double[] movedSoFar(StrategyResult course) {
    double[] moved = each(Step::moved).apply(course);
    Arrays.parallelPrefix(moved, Double::sum);
    return moved;
  }

  private static double[] relativeLoads(StrategyResult course) {
    double mean = course.loads().stream().mapToDouble(load -> load).average().orElseThrow();
    return course.loads().stream().mapToDouble(load -> mean == 0 ? 0 : load / mean).toArray();
  }

  private static String label(StrategyResult course) {
    return course.name()
        + (course.name().equals(Algorithm.READJ.toString()) ? " (reconstruction)" : "");
  }
}
