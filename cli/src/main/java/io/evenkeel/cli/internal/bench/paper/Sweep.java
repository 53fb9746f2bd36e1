package io.evenkeel.cli.internal.bench.paper;

import static io.evenkeel.cli.internal.Amounts.fixed;

import io.evenkeel.cli.internal.Amounts;
import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.plan.Score;
import io.evenkeel.cli.internal.report.Chart;
import io.evenkeel.protocol.internal.stats.Algorithm;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The algorithms' plans at each value of one parameter. */
record Sweep(String parameter, List<Double> values, Map<String, List<Point>> algorithms) {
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

    static Point of(Scene scene, int plans) {
      Adjustments adjustments = new Adjustments(scene);
      List<Score> scores = Stream.generate(adjustments::next).limit(plans).toList();
      return new Point(
          mean(scores, Score::planMillis),
          mean(scores, score -> 100 * score.movedState() / score.totalState()),
          mean(scores, Score::imbalance),
          mean(scores, Score::tableSize),
          100 * scores.stream().mapToDouble(Score::estimateError).max().orElseThrow());
    }

    private static double mean(List<Score> scores, ToDoubleFunction<Score> figure) {
      return scores.stream().mapToDouble(figure).average().orElseThrow();
    }
  }

  static Sweep of(Parameter parameter, Scene base, Function<Scene, Point> measure) {
    List<Double> values = parameter.range(base.keys());
    Map<String, List<Point>> algorithms = new LinkedHashMap<>();
    for (Algorithm algorithm : parameter.algorithms()) {
      algorithms.put(
          algorithm.toString(),
          values.stream()
              .map(at -> measure.apply(parameter.set(base.with(algorithm), at)))
              .toList());
    }
    return new Sweep(parameter.label, values, algorithms);
  }

  TextTable table() {
    TextTable table =
        new TextTable(parameter, "algorithm", "ms", "moved %", "imbalance", "table", "error %");
    for (int i = 0; i < values.size(); i++) {
      for (Map.Entry<String, List<Point>> algorithm : algorithms.entrySet()) {
        Point point = algorithm.getValue().get(i);
        table.row(
            Amounts.rounded(values.get(i)),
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

  Chart chart(String title, ToDoubleFunction<Point> figure) {
    Chart chart = Chart.bars(title, parameter, values.stream().map(Amounts::rounded).toList());
    algorithms.forEach(
        (name, points) -> chart.series(name, points.stream().mapToDouble(figure).toArray()));
    return chart;
  }
}
