package io.evenkeel.bench.internal.paper;

import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A point in the paper's space of parameters.
 *
 * @param fluctuation f, at every interval
 * @param window w: a key's state is its cost in this many intervals
 */
record ParameterPoint(int keys, int tasks, double fluctuation, int window, PlanSettings plan) {
  static final double SKEW = 0.85;

  /** The paper's defaults, but for the number of keys. */
  static ParameterPoint of(int keys) {
    return new ParameterPoint(keys, 15, 1, 5, PlanSettings.DEFAULTS);
  }

  ParameterPoint with(PlanSettings other) {
    return new ParameterPoint(keys, tasks, fluctuation, window, other);
  }

  ParameterPoint with(Algorithm algorithm) {
    return with(plan.withAlgorithm(algorithm));
  }

  /** Each rank's tuples in an interval, of about as many in all as the paper's data sets have. */
  double[] costs() {
    double[] costs = IntStream.rangeClosed(1, keys).mapToDouble(r -> Math.pow(r, -SKEW)).toArray();
    double top = 5.4e6 / Arrays.stream(costs).sum();
    return Arrays.stream(costs).map(share -> Math.max(1, Math.rint(top * share))).toArray();
  }
}
