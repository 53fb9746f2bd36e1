package io.evenkeel.common.internal.report;

import java.util.stream.IntStream;

/** A linear axis that runs from one round tick to another. */
record ChartAxis(double low, double step, int steps) {
  private static final int MOST_STEPS = 6;

  /** Covers the range in steps of 1, 2 or 5 times a power of ten, none finer than given. */
  static ChartAxis covering(double lowest, double highest, double finestStep) {
    double rough = Math.max(finestStep, (highest > lowest ? highest - lowest : 1) / MOST_STEPS);
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double digit = rough / power;
    double step = power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
    double low = Math.floor(lowest / step) * step;
    return new ChartAxis(low, step, (int) Math.max(1, Math.ceil((highest - low) / step)));
  }

  double[] ticks() {
    return IntStream.rangeClosed(0, steps).mapToDouble(i -> low + i * step).toArray();
  }

  /** From 0 at the first tick to 1 at the last. */
  double position(double value) {
    return (value - low) / (step * steps);
  }
}
