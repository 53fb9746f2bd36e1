package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A task's keys at the end of a period, in columns. One thread fills it, then hands it on. */
public final class KeySample {
  /** Stands in for the bucket of a key whose home cannot change. */
  public static final int FIXED_HOME = Integer.MAX_VALUE;

  final int task;
  final BitSet passing = new BitSet();
  int size;
  double variance;
  @Nullable ForecastBasis basis;
  @Nullable Object[] keys;
  int[] buckets;
  char[] homes;
  double[] states;
  float[] jumps;
  private double[] costs;
  private float[] lags;
  private double catchUp;

  public KeySample(int task, int expectedKeys) {
    this.task = task;
    int capacity = Math.max(16, expectedKeys);
    keys = new Object[capacity];
    buckets = new int[capacity];
    homes = new char[capacity];
    costs = new double[capacity];
    states = new double[capacity];
    lags = new float[capacity];
    jumps = new float[capacity];
  }

  /** Adds a key, by its canonical value. A table entry whose key is gone has no cost or state. */
  public void add(@Nullable Object key, int bucket, int home, double cost, double state) {
    if (size == keys.length) {
      int capacity = size + size / 2;
      keys = Arrays.copyOf(keys, capacity);
      buckets = Arrays.copyOf(buckets, capacity);
      homes = Arrays.copyOf(homes, capacity);
      costs = Arrays.copyOf(costs, capacity);
      states = Arrays.copyOf(states, capacity);
      lags = Arrays.copyOf(lags, capacity);
      jumps = Arrays.copyOf(jumps, capacity);
    }
    keys[size] = key;
    buckets[size] = bucket;
    homes[size] = (char) home;
    costs[size] = cost;
    states[size] = state;
    size++;
  }

  /**
   * Says that the cost of the key just added is a forecast.
   *
   * @param jump the part of it that is a jump, as {@link ForecastBasis} explains
   * @param lag the last period's cost less the forecast
   * @param once whether the key has come in one period only
   */
  public void qualifyLast(double jump, double lag, boolean once) {
    jumps[size - 1] = finite(jump);
    lags[size - 1] = finite(lag);
    passing.set(size - 1, once && !inTable(size - 1));
  }

  private static float finite(double value) {
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
  }

  /** Adds what is known only after the last key. Each cost gains {@code catchUp} times its lag. */
  public void complete(double catchUp, double variance, ForecastBasis basis) {
    this.catchUp = catchUp;
    this.variance = variance;
    this.basis = basis;
  }

  /** The keys' costs, valid below {@link #size}. */
  double[] settleCosts() {
    for (int i = 0; catchUp > 0 && i < size; i++) {
      costs[i] = Math.max(0, costs[i] + catchUp * lags[i]);
    }
    catchUp = 0;
    return costs;
  }

  /** The higher of a key's costs with its jump and without. */
  double weight(int index) {
    return costs[index] - Math.min(0, jumps[index]);
  }

  boolean inTable(int index) {
    return homes[index] != task;
  }

  KeyLoad load(int index) {
    return new KeyLoad(
        Key.of(keys[index]), buckets[index], homes[index], costs[index], states[index]);
  }
}
