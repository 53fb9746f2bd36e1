package io.evenkeel.protocol.internal.stats;

/**
 * What a plan aims for.
 *
 * @param tolerance θ: a task may carry {@code 1 + tolerance} times the mean load
 * @param beta β: the exponent on cost in a key's priority for migration, cost^β / state
 * @param maxTableSize A_max
 * @param degree R: the step between representative values; 0 reports every key by name
 */
public record PlanSettings(
    Algorithm algorithm, double tolerance, double beta, int maxTableSize, int degree) {

  public static final PlanSettings DEFAULTS = new PlanSettings(Algorithm.LEAN, 0.08, 1.5, 3000, 8);

  public PlanSettings {
    if (!Double.isFinite(tolerance) || tolerance < 0) {
      throw new IllegalArgumentException("the tolerance (theta) must be 0 or more: " + tolerance);
    } else if (!Double.isFinite(beta) || beta < 0) {
      throw new IllegalArgumentException("beta must be 0 or more: " + beta);
    } else if (maxTableSize < 0) {
      throw new IllegalArgumentException("the table's limit must be 0 or more: " + maxTableSize);
    } else if (degree < 0 || Integer.bitCount(degree) > 1) {
      throw new IllegalArgumentException("the degree must be 0 or a power of two: " + degree);
    }
  }

  public PlanSettings withAlgorithm(Algorithm other) {
    return new PlanSettings(other, tolerance, beta, maxTableSize, degree);
  }
}
