package io.evenkeel.bench.internal.planner;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bench.internal.planner.PlannerTimes.Timing;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.HtmlPage;
import io.evenkeel.common.internal.report.SvgChart;
import java.util.List;

/**
 * What {@code bench planner} measured: its JSON, its text and its page.
 *
 * @param speedup Mixed's time on exact keys over lean's on vectors
 */
public record PlannerFigures(
    String machine,
    List<PlannerQuality> quality,
    List<Timing> times,
    double speedup,
    int reportKeys,
    int reportBytes) {

  private static final String QUALITY = "State moved, as a multiple of the lower bound (median)";
  private static final String TIMES = "Time and memory for one run, warm (JMH)";

  public String text() {
    return String.join(
        "\n\n", QUALITY, qualityTable().toString(), TIMES, timesTable().toString(), summary());
  }

  public HtmlPage page() {
    List<String> kinds =
        quality.stream()
            .map(PlannerQuality::of)
            .map(kind -> kind.keys() / 1000 + "k / " + kind.tasks() + " / " + kind.spread())
            .toList();
    return new HtmlPage("Evenkeel: the planner")
        .callout(summary())
        .heading("State moved")
        .chart(
            SvgChart.bars(QUALITY, "keys / tasks / spread", kinds)
                .series(
                    "mixed", quality.stream().mapToDouble(q -> q.mixed().timesBound()).toArray())
                .series("lean", quality.stream().mapToDouble(q -> q.lean().timesBound()).toArray()))
        .table(qualityTable())
        .heading(TIMES)
        .table(timesTable());
  }

  private String summary() {
    return "Lean on vectors plans "
        + fixed(speedup, 1)
        + " times as fast as Mixed on exact keys. A report of "
        + fixed(reportKeys, 0)
        + " keys takes "
        + fixed(reportBytes, 0)
        + " bytes. Measured on "
        + machine
        + ".";
  }

  private TextTable qualityTable() {
    TextTable table =
        new TextTable(
            "keys",
            "tasks",
            "spread",
            "buckets",
            "lean",
            "balanced",
            "table",
            "load error",
            "mixed",
            "balanced");
    for (PlannerQuality row : quality) {
      table.row(
          fixed(row.of().keys(), 0),
          row.of().tasks(),
          row.of().spread(),
          row.of().buckets() ? "move" : "fixed",
          fixed(row.lean().timesBound(), 2),
          row.lean().balanced() + " of " + row.seeds(),
          fixed(row.lean().largestTable(), 0),
          fixed(100 * row.estimateError(), 3) + "%",
          fixed(row.mixed().timesBound(), 2),
          row.mixed().balanced() + " of " + row.seeds());
    }
    return table;
  }

  private TextTable timesTable() {
    TextTable table = new TextTable("step", "degree", "keys", "tasks", "ms", "MB allocated");
    for (Timing timing : times) {
      PlannerTimes.Case what = timing.of();
      table.row(
          what.step().equals("plan") ? "plan with " + what.algorithm() : "summarise all tasks",
          what.degree(),
          fixed(what.keys(), 0),
          what.tasks(),
          fixed(timing.millis(), 1),
          fixed(timing.allocatedMegabytes(), 1));
    }
    return table;
  }
}
