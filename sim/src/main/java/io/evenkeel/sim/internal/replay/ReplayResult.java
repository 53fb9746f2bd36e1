package io.evenkeel.sim.internal.replay;

import java.util.List;

/**
 * What a replay found.
 *
 * @param keys how many distinct keys the trace has
 * @param courses fieldsGrouping's first, then one for each algorithm
 */
public record ReplayResult(
    int tasks, long events, long keys, List<Interval> intervals, List<StrategyResult> courses) {

  /**
   * An interval that had events.
   *
   * @param hottestShare the hottest key's share of the load
   * @param newShare the share of the load from keys that the last few intervals had not brought
   */
  public record Interval(long events, String hottestKey, double hottestShare, double newShare) {}

  /** The lowest imbalance that an interval's hottest key allows. */
  public double floor(Interval interval) {
    return Math.max(1, interval.hottestShare() * tasks);
  }

  /** Averaged over the same intervals as {@link StrategyResult#imbalance}. */
  public double floor() {
    return StrategyResult.mean(intervals, this::floor);
  }

  public double newShare() {
    return StrategyResult.mean(intervals, Interval::newShare);
  }

  public StrategyResult course(String name) {
    return courses.stream()
        .filter(course -> course.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException(name + " was not replayed"));
  }
}
