package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** A figure over the repeats. */
record RepeatedFigure(double median, double min, double max) {
  static <T> RepeatedFigure of(List<T> repeats, ToDoubleFunction<T> figure) {
    double[] sorted = repeats.stream().mapToDouble(figure).sorted().toArray();
    int count = sorted.length;
    return new RepeatedFigure(
        (sorted[count / 2] + sorted[(count - 1) / 2]) / 2, sorted[0], sorted[count - 1]);
  }

  /** The 99th percentile by nearest rank, so the largest of fewer than 100 values; 0 of none. */
  static double p99(List<Double> values) {
    return values.stream()
        .sorted()
        .skip(Math.max(0, (99L * values.size() + 99) / 100 - 1))
        .findFirst()
        .orElse(0.0);
  }

  String text(int decimals) {
    String low = fixed(min, decimals);
    String high = fixed(max, decimals);
    return fixed(median, decimals) + (low.equals(high) ? "" : " (" + low + "–" + high + ")");
  }
}
