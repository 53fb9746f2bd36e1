package io.evenkeel.protocol.internal.stats;

import java.util.Arrays;

/** What a sample knows about each of its forecast costs, in the order of its keys. */
public final class ForecastColumns {
  /** The part of the cost that is a jump, as {@link ForecastBasis} explains. */
  public float[] jumps;

  /** The last period's cost less the forecast. */
  public float[] lags;

  /** What one tuple costs; 0 for a key whose cost is no forecast. */
  public float[] units;

  /** The standard error of the key's rate of tuples. */
  public float[] errors;

  ForecastColumns(int capacity) {
    jumps = new float[capacity];
    lags = new float[capacity];
    units = new float[capacity];
    errors = new float[capacity];
  }

  void grow(int capacity) {
    jumps = Arrays.copyOf(jumps, capacity);
    lags = Arrays.copyOf(lags, capacity);
    units = Arrays.copyOf(units, capacity);
    errors = Arrays.copyOf(errors, capacity);
  }
}
