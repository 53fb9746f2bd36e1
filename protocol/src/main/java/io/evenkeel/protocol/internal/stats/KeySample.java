package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A task's keys at the end of an interval, in columns. One thread fills it, then hands it on. */
public final class KeySample {
  /** Stands in for the bucket of a key whose home cannot change. */
  public static final int FIXED_HOME = Integer.MAX_VALUE;

  /** The bound on the squared lag, in variances: about four deviations of what smoothing leaves. */
  private static final double LAG_BY_CHANCE = 6;

  /** The least part of the squared error that counts as chance. */
  private static final double REGULAR = 1.0 / 3;

  final int task;
  final BitSet passing = new BitSet();
  int size;
  private double variance;
  private double countingNoise;
  double arrived;
  double vanished;
  @Nullable Object[] keys;
  int[] buckets;
  char[] homes;
  double[] states;
  private double[] costs;

  /** For each key, the last interval's cost less the expected. */
  private float[] lags;

  private double lag;

  public KeySample(int task, int expectedKeys) {
    this.task = task;
    int capacity = Math.max(16, expectedKeys);
    keys = new Object[capacity];
    buckets = new int[capacity];
    homes = new char[capacity];
    costs = new double[capacity];
    states = new double[capacity];
    lags = new float[capacity];
  }

  /** Adds a key, by its canonical value, as measured. Its interval has just been closed. */
  public void add(@Nullable Object key, int bucket, int home, KeyUsage usage, double state) {
    int index = size;
    add(key, bucket, home, usage.expectedCost(), state);
    lags[index] = (float) usage.lastCost() - (float) usage.expectedCost();
    lag += lags[index];
    variance += usage.variance();
    countingNoise += usage.countingNoise();
    if (usage.passing()) {
      arrived += usage.lastCost() * usage.lastCost();
      vanished += usage.vanishedCost() * usage.vanishedCost();
    }
    passing.set(index, usage.passing() && home == task);
  }

  /** Adds a key whose cost is certain: 0, with no state, for a table entry whose key is gone. */
  public void add(@Nullable Object key, int bucket, int home, double cost, double state) {
    if (size == keys.length) {
      int capacity = size + size / 2;
      keys = Arrays.copyOf(keys, capacity);
      buckets = Arrays.copyOf(buckets, capacity);
      homes = Arrays.copyOf(homes, capacity);
      costs = Arrays.copyOf(costs, capacity);
      states = Arrays.copyOf(states, capacity);
      lags = Arrays.copyOf(lags, capacity);
    }
    keys[size] = key;
    buckets[size] = bucket;
    homes[size] = (char) home;
    costs[size] = cost;
    states[size] = state;
    size++;
  }

  /**
   * The keys' expected costs, valid below {@link #size}. A change that is within chance for each
   * light key may be plain in their sum, and then they all catch up with it together.
   */
  double[] settleCosts() {
    double catchUp = KeyUsage.beyondChance(lag, LAG_BY_CHANCE * variance);
    for (int i = 0; catchUp > 0 && i < size; i++) {
      costs[i] = Math.max(0, costs[i] + catchUp * lags[i]);
    }
    lag = 0;
    return costs;
  }

  /**
   * The part of the forecasts' squared error that counts as chance. Where tuples come more
   * regularly than at random, the error that remains is largely real change.
   */
  double chance() {
    return variance < countingNoise
        ? variance * Math.max(REGULAR, variance / countingNoise)
        : variance;
  }

  boolean inTable(int index) {
    return homes[index] != task;
  }

  KeyLoad load(int index) {
    return new KeyLoad(
        Key.of(keys[index]), buckets[index], homes[index], costs[index], states[index]);
  }
}
