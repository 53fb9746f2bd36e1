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
  final ForecastColumns forecasts;
  private double[] costs;
  private @Nullable Revision revision;

  /** Changes the first {@code size} costs in place. */
  public interface Revision {
    void apply(double[] costs, ForecastColumns forecasts, int size);
  }

  public KeySample(int task, int expectedKeys) {
    this.task = task;
    int capacity = Math.max(16, expectedKeys);
    keys = new Object[capacity];
    buckets = new int[capacity];
    homes = new char[capacity];
    costs = new double[capacity];
    states = new double[capacity];
    forecasts = new ForecastColumns(capacity);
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
      forecasts.grow(capacity);
    }
    keys[size] = key;
    buckets[size] = bucket;
    homes[size] = (char) home;
    costs[size] = cost;
    states[size] = state;
    size++;
  }

  /**
   * Says that the cost of the key just added is a forecast, with its {@link ForecastColumns}.
   *
   * @param once whether the key has come in one period only
   */
  public void qualifyLast(double jump, double lag, double unit, double error, boolean once) {
    forecasts.jumps[size - 1] = finite(jump);
    forecasts.lags[size - 1] = finite(lag);
    forecasts.units[size - 1] = finite(unit);
    forecasts.errors[size - 1] = finite(error);
    passing.set(size - 1, once && !inTable(size - 1));
  }

  private static float finite(double value) {
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
  }

  /** Adds what is known only after the last key. */
  public void complete(Revision revision, double variance, ForecastBasis basis) {
    this.revision = revision;
    this.variance = variance;
    this.basis = basis;
  }

  /** The keys' costs, valid below {@link #size}. */
  double[] settleCosts() {
    if (revision != null) {
      revision.apply(costs, forecasts, size);
      revision = null;
    }
    return costs;
  }

  /** The higher of a key's costs with its jump and without. */
  double weight(int index) {
    return costs[index] - Math.min(0, forecasts.jumps[index]);
  }

  boolean inTable(int index) {
    return homes[index] != task;
  }

  KeyLoad load(int index) {
    return new KeyLoad(
        Key.of(keys[index]), buckets[index], homes[index], costs[index], states[index]);
  }
}
