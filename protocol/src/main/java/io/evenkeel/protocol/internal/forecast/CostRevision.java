package io.evenkeel.protocol.internal.forecast;

import io.evenkeel.protocol.internal.stats.ForecastColumns;
import java.util.BitSet;

/**
 * Revises each key's cost by what all of a task's keys show. It runs where the sample is
 * summarised, which need not be the task's thread.
 *
 * <p>A light key's count is mostly luck. A plan would pick the lucky keys, and move much less load
 * than it meant to. So light keys are drawn towards their mean, as far as chance explains their
 * differences.
 */
final class CostRevision {
  /** A key is light if it is at most so many standard errors above the light keys' mean. */
  private static final double LIGHT = 2.5;

  /** The light keys and their mean define each other, and are found by so many passes. */
  private static final int PASSES = 3;

  /** The mean of fewer keys than this is no surer than their own counts. */
  private static final int FEWEST_KEYS = 20;

  private CostRevision() {}

  static void apply(double[] costs, ForecastColumns keys, int size, double catchUp) {
    for (int i = 0; catchUp > 0 && i < size; i++) {
      costs[i] = Math.max(0, costs[i] + catchUp * keys.lags[i]);
      keys.jumps[i] += (float) (catchUp * keys.lags[i]);
    }
    BitSet light = new BitSet(size);
    double mean = Double.POSITIVE_INFINITY;
    double spread = 0;
    double chance = 0;
    for (int pass = 0; pass < PASSES; pass++) {
      double sum = 0;
      double squares = 0;
      chance = 0;
      for (int i = 0; i < size; i++) {
        double rate = costs[i] / keys.units[i];
        light.set(i, keys.units[i] > 0 && rate - mean <= LIGHT * keys.errors[i]);
        if (light.get(i)) {
          sum += rate;
          squares += rate * rate;
          chance += (double) keys.errors[i] * keys.errors[i];
        }
      }
      if (light.cardinality() < FEWEST_KEYS) {
        return;
      }
      mean = sum / light.cardinality();
      spread = squares - sum * mean;
    }
    double real = KeyUsage.beyondChance(spread, chance);
    for (int i = light.nextSetBit(0); i >= 0; i = light.nextSetBit(i + 1)) {
      costs[i] = real * costs[i] + (1 - real) * mean * keys.units[i];
    }
  }
}
