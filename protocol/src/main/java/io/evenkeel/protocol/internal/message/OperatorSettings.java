package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import org.jspecify.annotations.Nullable;

/**
 * How an operator is balanced.
 *
 * @param automatic whether to plan after each interval, or only when asked
 * @param activeTasks how many tasks are active at first; null for all
 * @param mergeable whether the bolt can merge states, so that its keys may be split
 */
public record OperatorSettings(
    PlanSettings plan,
    long intervalMillis,
    boolean automatic,
    MigrationLimits limits,
    @Nullable Integer activeTasks,
    boolean mergeable) {

  public static final OperatorSettings DEFAULTS =
      new OperatorSettings(PlanSettings.DEFAULTS, 10_000, true, MigrationLimits.DEFAULTS);

  public OperatorSettings {
    if (intervalMillis < 50) {
      throw new IllegalArgumentException(
          "the interval must be 50 ms or more, not " + intervalMillis + " ms");
    } else if (activeTasks != null && activeTasks < 1) {
      throw new IllegalArgumentException("at least 1 task must be active, not " + activeTasks);
    }
  }

  /** For a bolt whose keys stay whole. */
  public OperatorSettings(
      PlanSettings plan,
      long intervalMillis,
      boolean automatic,
      MigrationLimits limits,
      @Nullable Integer activeTasks) {
    this(plan, intervalMillis, automatic, limits, activeTasks, false);
  }

  /** With no standby tasks either. */
  public OperatorSettings(
      PlanSettings plan, long intervalMillis, boolean automatic, MigrationLimits limits) {
    this(plan, intervalMillis, automatic, limits, null);
  }

  public OperatorSettings with(PlanSettings next) {
    return new OperatorSettings(next, intervalMillis, automatic, limits, activeTasks, mergeable);
  }

  public OperatorSettings with(MigrationLimits next) {
    return new OperatorSettings(plan, intervalMillis, automatic, next, activeTasks, mergeable);
  }

  public OperatorSettings withInterval(long millis) {
    return new OperatorSettings(plan, millis, automatic, limits, activeTasks, mergeable);
  }

  public OperatorSettings withActiveTasks(int tasks) {
    return new OperatorSettings(plan, intervalMillis, automatic, limits, tasks, mergeable);
  }

  public OperatorSettings merging() {
    return new OperatorSettings(plan, intervalMillis, automatic, limits, activeTasks, true);
  }

  public OperatorSettings manual() {
    return new OperatorSettings(plan, intervalMillis, false, limits, activeTasks, mergeable);
  }
}
