package io.evenkeel.sim.internal.replay;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a replay found.
 *
 * @param keys how many distinct keys the trace has
 * @param courses fieldsGrouping's first, then one for each algorithm
 * @param split whether the algorithms could split keys
 * @param ifSplit the compared algorithm's course with splitting, if some key was hot enough
 */
public record ReplayResult(
    int tasks,
    long events,
    long keys,
    List<IntervalProfile> intervals,
    List<StrategyResult> courses,
    boolean split,
    @Nullable StrategyResult ifSplit) {

  /** The lowest imbalance that an interval's hottest key allows. */
  public double floor(IntervalProfile interval) {
    return Math.max(1, interval.hottestShare() * tasks);
  }

  /** Averaged over the same intervals as {@link StrategyResult#imbalance}. */
  public double floor() {
    return StrategyResult.mean(intervals, this::floor);
  }

  /** The same with each interval counting by its load. */
  public double floorByLoad() {
    return byLoad(this::floor);
  }

  /** A mean from the second interval on, in which each counts by its load. */
  public double byLoad(ToDoubleFunction<IntervalProfile> value) {
    double load = StrategyResult.mean(intervals, IntervalProfile::load);
    return load == 0
        ? StrategyResult.mean(intervals, value)
        : StrategyResult.mean(intervals, one -> one.load() * value.applyAsDouble(one)) / load;
  }

  public StrategyResult course(String name) {
    return courses.stream()
        .filter(course -> course.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException(name + " was not replayed"));
  }
}
