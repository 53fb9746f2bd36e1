package io.evenkeel.sim.internal.replay;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * How one way of routing fared, interval by interval.
 *
 * @param loads each task's part of the whole trace's load
 */
public record StrategyResult(String name, List<Step> steps, List<Double> loads) {
  /**
   * One interval, under the routing decided before it began.
   *
   * @param moved the share of all state that moved just before it
   */
  public record Step(
      double load,
      double imbalance,
      boolean migrated,
      double moved,
      int tableSize,
      int splitKeys) {}

  /** The mean imbalance from the second interval on, since nothing is known before the first. */
  public double imbalance() {
    return mean(steps, Step::imbalance);
  }

  /** The same with each interval counting by its load, which is what throughput follows. */
  public double imbalanceByLoad() {
    double load = mean(steps, Step::load);
    return load == 0 ? 1 : mean(steps, step -> step.load() * step.imbalance()) / load;
  }

  /** The share of all state moved per interval, in percent. */
  public double movedPercent() {
    return 100 * mean(steps, Step::moved);
  }

  public long migrations() {
    return steps.stream().filter(Step::migrated).count();
  }

  /** The table's size in the last interval. */
  public int tableSize() {
    return steps.isEmpty() ? 0 : steps.get(steps.size() - 1).tableSize();
  }

  /** The most keys that were split at a time. */
  public int splitKeys() {
    return steps.stream().mapToInt(Step::splitKeys).max().orElse(0);
  }

  /** Leaves out the first interval, unless it is the only one. */
  static <T> double mean(List<T> intervals, ToDoubleFunction<T> value) {
    return intervals.stream()
        .skip(intervals.size() > 1 ? 1 : 0)
        .mapToDouble(value)
        .average()
        .orElse(0);
  }

  static double imbalance(double[] loads) {
    double total = Arrays.stream(loads).sum();
    return total == 0 ? 1 : Arrays.stream(loads).max().orElseThrow() * loads.length / total;
  }
}
