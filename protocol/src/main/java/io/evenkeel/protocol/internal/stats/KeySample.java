package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A task's keys at the end of an interval, in columns. One thread fills it, then hands it on. */
public final class KeySample {
  final int task;
  int size;
  double variance;
  @Nullable Object[] keys;
  int[] buckets;
  int[] homes;
  double[] costs;
  double[] states;

  public KeySample(int task, int expectedKeys) {
    this.task = task;
    int capacity = Math.max(16, expectedKeys);
    keys = new Object[capacity];
    buckets = new int[capacity];
    homes = new int[capacity];
    costs = new double[capacity];
    states = new double[capacity];
  }

  /** Adds a key, by its canonical value, as measured. */
  public void add(@Nullable Object key, int bucket, int home, KeyUsage usage, double state) {
    add(key, bucket, home, usage.expectedCost(), state);
    variance += usage.variance();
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
    }
    keys[size] = key;
    buckets[size] = bucket;
    homes[size] = home;
    costs[size] = cost;
    states[size] = state;
    size++;
  }

  KeyLoad load(int index) {
    return new KeyLoad(
        Key.of(keys[index]), buckets[index], homes[index], costs[index], states[index]);
  }
}
