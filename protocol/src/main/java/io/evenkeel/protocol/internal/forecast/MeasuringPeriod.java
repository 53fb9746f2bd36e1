package io.evenkeel.protocol.internal.forecast;

import org.jspecify.annotations.Nullable;

/** A period that a task is closing: what each key needs to know of it, and what they all show. */
final class MeasuringPeriod {
  /** The share of its weight that the past keeps over one interval. */
  private static final double MEMORY = 0.6;

  /** The squared deviations beyond which the keys' lags, summed, are a change. */
  private static final double LAG_BY_CHANCE = 6;

  /** So that no single key decides whether all have changed, its tuples and error are capped. */
  private static final double MOST_VOTES = 4;

  private static final double MOST_ERROR = 16;

  final double length;
  final double previousLength;
  final double previousCatchUp;

  /** The share of its weight that the past keeps over this period. */
  final double kept;

  /** The evidence of a key that has been there from the start. */
  final double watched;

  final double typicalCost;

  /** The squared jumps of the period before, and the same weighted by how much of each lasted. */
  double tested;

  double lasted;

  private double votes;
  private double squaredVotes;
  private double errors;
  private double largestError;
  private double lag;
  private double lagVariance;

  MeasuringPeriod(double length, @Nullable MeasuringPeriod previous, double typicalCost) {
    this.length = length;
    this.typicalCost = typicalCost;
    kept = Math.pow(MEMORY, length);
    previousLength = previous == null ? length : previous.length;
    previousCatchUp = previous == null ? 0 : previous.catchUp();
    double all = previous == null ? 0 : previous.watched * previous.kept + previous.length;
    watched = all == 0 ? 0 : 1 / ((1 - previousCatchUp) / all + previousCatchUp / previousLength);
  }

  void onJumpTested(double load, double share) {
    tested += load * load;
    lasted += load * load * share;
  }

  /** A key with about so many tuples was off by this much, squared and in variances. */
  void onError(double tuples, double error) {
    double vote = Math.min(tuples, MOST_VOTES);
    votes += vote;
    squaredVotes += vote * vote;
    double weighted = vote * Math.min(error, MOST_ERROR);
    errors += weighted;
    largestError = Math.max(largestError, weighted);
  }

  /** A key's load was this far from its forecast, where chance gives this variance. */
  void onLag(double load, double variance) {
    lag += load;
    lagVariance += variance;
  }

  /**
   * How far all keys should go from their averages to this period's rates. A change that is within
   * chance for each light key may be plain in their sum, or in how many of them are off.
   */
  double catchUp() {
    double errorsByChance = votes + 3 * Math.sqrt(2 * squaredVotes);
    return Math.max(
        KeyUsage.beyondChance(lag * lag, LAG_BY_CHANCE * lagVariance),
        KeyUsage.beyondChance(errors - largestError, errorsByChance));
  }
}
