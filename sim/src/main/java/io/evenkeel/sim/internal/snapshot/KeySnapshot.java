package io.evenkeel.sim.internal.snapshot;

import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;

/** An operator's keys at one moment, in columns, since there may be ten million. */
public final class KeySnapshot {

  final int tasks;
  final List<String> keys = new ArrayList<>();
  final DoubleList costs = new DoubleArrayList();
  final DoubleList states = new DoubleArrayList();
  final IntList owners = new IntArrayList();
  final IntList homes = new IntArrayList();
  final IntList buckets = new IntArrayList();

  /** By task: the numbers of its keys. */
  final List<IntList> keysOf = new ArrayList<>();

  private int tableSize;
  private boolean hasBuckets;

  public KeySnapshot(int tasks) {
    this.tasks = tasks;
    for (int task = 0; task < tasks; task++) {
      keysOf.add(new IntArrayList());
    }
  }

  /** The bucket is {@link KeySample#FIXED_HOME} for a key whose home cannot change. */
  public void add(String key, double cost, double state, int task, int home, int bucket) {
    keysOf.get(task).add(keys.size());
    keys.add(key);
    costs.add(cost);
    states.add(state);
    owners.add(task);
    homes.add(home);
    buckets.add(bucket);
    tableSize += task == home ? 0 : 1;
    hasBuckets |= bucket != KeySample.FIXED_HOME;
  }

  /** What each task would report, in task order. */
  public List<TaskSummary> summarise(int degree) {
    List<TaskSummary> summaries = new ArrayList<>();
    double[] loads = loads(owners);
    for (int task = 0; task < tasks; task++) {
      KeySample sample = new KeySample(task, keysOf.get(task).size());
      keysOf
          .get(task)
          .forEach(
              (int i) ->
                  sample.add(
                      keys.get(i),
                      buckets.getInt(i),
                      homes.getInt(i),
                      costs.getDouble(i),
                      states.getDouble(i)));
      summaries.add(TaskSummary.of(sample, new TaskActivity(0, 0, loads[task], 1), degree));
    }
    return summaries;
  }

  public int tasks() {
    return tasks;
  }

  /** Keys are numbered from 0, as they were added. */
  public String key(int number) {
    return keys.get(number);
  }

  /** The key's number, or -1. It takes a scan. */
  public int indexOf(String key) {
    return keys.indexOf(key);
  }

  public int homeOf(int number) {
    return homes.getInt(number);
  }

  public boolean hasKeysOn(int task) {
    return !keysOf.get(task).isEmpty();
  }

  public int size() {
    return keys.size();
  }

  public int tableSize() {
    return tableSize;
  }

  boolean everyMoveNeedsAnEntry() {
    return tableSize == 0 && !hasBuckets;
  }

  /** Each task's load, with the keys on the given tasks. */
  double[] loads(IntList taskOfKey) {
    double[] loads = new double[tasks];
    for (int i = 0; i < size(); i++) {
      loads[taskOfKey.getInt(i)] += costs.getDouble(i);
    }
    return loads;
  }

  double heaviest() {
    return costs.doubleStream().max().orElse(0);
  }
}
