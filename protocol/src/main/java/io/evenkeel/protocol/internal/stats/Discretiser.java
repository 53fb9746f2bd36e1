package io.evenkeel.protocol.internal.stats;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The paper's half-linear, half-exponential (HLHE) discretisation of one series of values.
 *
 * <p>In units, the representatives are 1, 2, 4 … R, then 2R, 3R …. The linear part ends after a
 * number of steps and goes on in proportion, since costs in nanoseconds would need millions of
 * them. A value takes whichever neighbour leaves the smaller accumulated deviation.
 */
final class Discretiser {
  /** Level 0 is for zero itself, so that keys that are gone never mix with light ones. */
  private static final int BELOW_UNIT = 1;

  private final double[] representatives;

  /** The paper's δ: the values so far, less their representatives. */
  private double deviation;

  Discretiser(double unit, double largest, int degree, int linearSteps) {
    DoubleStream.Builder values = DoubleStream.builder().add(0).add(0);
    for (double units = 1; units * unit <= largest; ) {
      values.add(units * unit);
      units += units < degree ? units : Math.max(degree, units / linearSteps);
    }
    representatives = values.build().toArray();
  }

  /** The level of the next value of the series. */
  int level(double value) {
    if (value == 0) {
      return 0;
    }
    int found = Arrays.binarySearch(representatives, BELOW_UNIT, representatives.length, value);
    int level = found >= 0 ? found : -found - 2;
    double owed = deviation + value;
    if (level + 1 < representatives.length
        && Math.abs(owed - representatives[level + 1]) < Math.abs(owed - representatives[level])) {
      level++;
    }
    deviation = owed - representatives[level];
    return level;
  }

  int levels() {
    return representatives.length;
  }
}
