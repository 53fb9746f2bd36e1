package io.evenkeel.bench.internal.paper;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.HtmlPage;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What {@code bench paper} measured: its JSON, its text and its page. */
public final class PaperFigures {
  private static final int GROWTH_KEYS = 10_000;
  private static final int GROWTH_ROWS = 5;
  private static final String SKEW = "Skew under hashing";

  @JsonProperty private final String machine;
  @JsonProperty private final Size size;
  @JsonProperty private final List<HashSkew> skew = new ArrayList<>();
  @JsonProperty private final List<ParameterSweep> sweeps = new ArrayList<>();

  /** By tolerance: the table's size after each of MinMig's plans. */
  @JsonProperty private final Map<Double, List<Integer>> tableGrowth = new TreeMap<>();

  /**
   * How much is measured.
   *
   * @param keys where keys are not what varies
   * @param plans for each point of a sweep
   * @param hashes for each figure of skew
   * @param growthPlans for the table's growth
   */
  public record Size(int keys, int plans, int hashes, int growthPlans) {}

  private PaperFigures(String machine, Size size) {
    this.machine = machine;
    this.size = size;
  }

  public static PaperFigures measure(String machine, Size size, Consumer<String> progress) {
    PaperFigures figures = new PaperFigures(machine, size);
    progress.accept("skew under hashing");
    figures.measureSkew();
    // These many short plans come first, so that the timed ones find the planner compiled.
    progress.accept("the table's growth");
    Stream.of(0.02, 0.08, 0.15).forEach(figures::measureGrowth);
    ParameterPoint base = ParameterPoint.of(size.keys());
    ParameterSweep.Point.of(ParameterPoint.of(figures.growthKeys()), size.growthPlans() / 10 + 1);
    Map<ParameterPoint, ParameterSweep.Point> points = new HashMap<>();
    for (PaperParameter parameter : PaperParameter.values()) {
      Function<ParameterPoint, ParameterSweep.Point> measure =
          scene -> {
            progress.accept(scene.plan().algorithm() + " against " + parameter.label);
            return points.computeIfAbsent(
                scene, first -> ParameterSweep.Point.of(scene, size.plans()));
          };
      figures.sweeps.add(ParameterSweep.of(parameter, base, measure));
    }
    return figures;
  }

  public String text() {
    List<String> parts = new ArrayList<>(List.of(SKEW + "\n" + skewTable()));
    sweeps.forEach(sweep -> parts.add("Plans against " + sweep.parameter() + "\n" + sweep.table()));
    parts.add(growthTitle() + "\n" + growthTable());
    parts.add(method());
    return String.join("\n\n", parts);
  }

  public HtmlPage page() {
    List<String> kinds =
        skew.stream()
            .map(row -> AmountFormats.rounded(row.keys() / 1e3) + "k / " + row.tasks())
            .toList();
    HtmlPage page =
        new HtmlPage("Evenkeel: the paper's experiments")
            .paragraph(method().replace('\n', ' '))
            .heading(SKEW);
    page.chart(
        SvgChart.bars("The highest load", "keys / tasks", kinds)
            .series("over the mean", skew.stream().mapToDouble(HashSkew::maxOverMean).toArray())
            .series("over the lowest", skew.stream().mapToDouble(HashSkew::maxOverMin).toArray()));
    page.table(skewTable());
    for (ParameterSweep sweep : sweeps) {
      page.heading("Plans against " + sweep.parameter())
          .chart(sweep.chart("Planning time in ms", ParameterSweep.Point::planMillis))
          .chart(
              sweep.chart("State moved by a plan, in percent", ParameterSweep.Point::movedPercent))
          .table(sweep.table());
    }
    double[] plans = IntStream.rangeClosed(1, size.growthPlans()).asDoubleStream().toArray();
    SvgChart growth = SvgChart.lines("Entries", "plans", plans);
    tableGrowth.forEach(
        (tolerance, sizes) ->
            growth.series("θ " + tolerance, sizes.stream().mapToDouble(n -> n).toArray()));
    return page.heading(growthTitle()).chart(growth).table(growthTable());
  }

  private void measureSkew() {
    for (double keys : PaperParameter.KEYS.range(size.keys())) {
      List<Integer> tasks =
          keys < size.keys()
              ? List.of(ParameterPoint.of(size.keys()).tasks())
              : PaperParameter.TASKS.range(size.keys()).stream().map(Double::intValue).toList();
      skew.addAll(HashSkew.of((int) keys, tasks, size.hashes()));
    }
  }

  /** On exact keys, since a report names no more entries than fit into it. */
  private void measureGrowth(double tolerance) {
    ParameterPoint exact =
        PaperParameter.DEGREE.set(ParameterPoint.of(growthKeys()).with(Algorithm.MIN_MIG), 0);
    RepeatedPlanning adjustments =
        new RepeatedPlanning(PaperParameter.TOLERANCE.set(exact, tolerance));
    tableGrowth.put(
        tolerance,
        Stream.generate(adjustments::next)
            .limit(size.growthPlans())
            .map(PlanScore::tableSize)
            .toList());
  }

  private int growthKeys() {
    return Math.min(GROWTH_KEYS, size.keys());
  }

  private String growthTitle() {
    return "The table under min-mig, with " + AmountFormats.count(growthKeys(), "key");
  }

  private TextTable skewTable() {
    TextTable table = new TextTable("keys", "tasks", "max/mean", "max/min");
    for (HashSkew row : skew) {
      table.row(
          fixed(row.keys(), 0),
          row.tasks(),
          fixed(row.maxOverMean(), 2),
          fixed(row.maxOverMin(), 2));
    }
    return table;
  }

  private TextTable growthTable() {
    TextTable table = new TextTable("tolerance θ", "plans", "entries");
    tableGrowth.forEach(
        (tolerance, sizes) -> {
          for (int row = 1; row <= GROWTH_ROWS; row++) {
            int plans = Math.max(1, sizes.size() * row / GROWTH_ROWS);
            table.row(tolerance, fixed(plans, 0), fixed(sizes.get(plans - 1), 0));
          }
        });
    return table;
  }

  private String method() {
    return """
    Unless it varies: %s with z 0.85, 15 tasks, f 1 at each interval, θ 0.08, β 1.5, R 8, w 5, a table of 3,000.
    A figure is the mean of %d plans in a row, judged on true costs. R 0 plans on exact keys.
    Times are the planner's alone, on %s."""
        .formatted(AmountFormats.count(size.keys(), "key"), size.plans(), machine);
  }
}
