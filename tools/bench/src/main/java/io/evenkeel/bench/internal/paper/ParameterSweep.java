package io.evenkeel.bench.internal.paper;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The algorithms' plans at each value of one parameter. */
record ParameterSweep(String parameter, List<Double> values, Map<String, List<Point>> algorithms) {
  /**
   * The means over a series of plans.
   *
   * @param movedPercent the paper's migration cost: of all state, what one plan moves
   * @param errorPercent the worst gap between a task's planned and true load, of the mean load
   */
  record Point(
      double planMillis,
      double movedPercent,
      double imbalance,
      double tableSize,
      double errorPercent) {

    static Point of(ParameterPoint scene, int plans) {
      RepeatedPlanning adjustments = new RepeatedPlanning(scene);
      List<PlanScore> scores = Stream.generate(adjustments::next).limit(plans).toList();
      return new Point(
          mean(scores, PlanScore::planMillis),
          mean(scores, score -> 100 * score.movedState() / score.totalState()),
          mean(scores, PlanScore::imbalance),
          mean(scores, PlanScore::tableSize),
          100 * scores.stream().mapToDouble(PlanScore::estimateError).max().orElseThrow());
    }

    private static double mean(List<PlanScore> scores, ToDoubleFunction<PlanScore> figure) {
      return scores.stream().mapToDouble(figure).average().orElseThrow();
    }
  }

  static ParameterSweep of(
      PaperParameter parameter, ParameterPoint base, Function<ParameterPoint, Point> measure) {
    List<Double> values = parameter.range(base.keys());
    Map<String, List<Point>> algorithms = new LinkedHashMap<>();
    for (Algorithm algorithm : parameter.algorithms()) {
      algorithms.put(
          algorithm.toString(),
          values.stream()
              .map(at -> measure.apply(parameter.set(base.with(algorithm), at)))
              .toList());
    }
    return new ParameterSweep(parameter.label, values, algorithms);
  }

  TextTable table() {
    TextTable table =
        new TextTable(parameter, "algorithm", "ms", "moved %", "imbalance", "table", "error %");
    for (int i = 0; i < values.size(); i++) {
      for (Map.Entry<String, List<Point>> algorithm : algorithms.entrySet()) {
        Point point = algorithm.getValue().get(i);
        table.row(
            AmountFormats.rounded(values.get(i)),
            algorithm.getKey(),
            fixed(point.planMillis(), 1),
            fixed(point.movedPercent(), 2),
            fixed(point.imbalance(), 3),
            fixed(point.tableSize(), 0),
            fixed(point.errorPercent(), 3));
      }
    }
    return table;
  }

  SvgChart chart(String title, ToDoubleFunction<Point> figure) {
    SvgChart chart =
        SvgChart.bars(title, parameter, values.stream().map(AmountFormats::rounded).toList());
    algorithms.forEach(
        (name, points) -> chart.series(name, points.stream().mapToDouble(figure).toArray()));
    return chart;
  }
}
