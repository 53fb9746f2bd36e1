package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.stats.PlanSettings;

/**
 * How an operator is balanced.
 *
 * @param automatic whether to plan after each interval, or only when asked
 */
public record OperatorSettings(
    PlanSettings plan, long intervalMillis, boolean automatic, MigrationLimits limits) {

  public static final OperatorSettings DEFAULTS =
      new OperatorSettings(PlanSettings.DEFAULTS, 10_000, true, MigrationLimits.DEFAULTS);

  public OperatorSettings {
    if (intervalMillis < 50) {
      throw new IllegalArgumentException(
          "the interval must be 50 ms or more, not " + intervalMillis + " ms");
    }
  }
}
