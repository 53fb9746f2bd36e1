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

  /** The same as {@link #MEMORY}, for the record of what lags foretold. */
  private static final double DRIFT_MEMORY = 0.9;

  /** The squared deviations beyond which that record shows a drift. */
  private static final double DRIFT_BY_CHANCE = 7;

  final double length;
  final double previousLength;
  final double previousCatchUp;

  /** The share of its weight that the past keeps over this period. */
  final double kept;

  /** The evidence of a key that has been there from the start. */
  final double watched;

  /** Whether the period before was the task's first. */
  final boolean second;

  final TupleCosts costs;

  /** Whether most of the task's jumps have lasted. */
  final boolean jumpsLast;

  /** The squared jumps of the period before, and the same weighted by how much of each lasted. */
  double tested;

  double lasted;

  /** The same, weighted by how far each went on in the same direction, as part of a trend. */
  double continued;

  /** Over recent periods: the keys' squared lags, and their products with the next errors. */
  private double squaredLags;

  private double foretold;
  private double foretoldVariance;

  private double votes;
  private double squaredVotes;
  private double errors;
  private double largestError;
  private double lag;
  private double lagVariance;

  MeasuringPeriod(
      double length, @Nullable MeasuringPeriod previous, TupleCosts costs, boolean jumpsLast) {
    this.jumpsLast = jumpsLast;
    this.length = length;
    this.costs = costs;
    second = previous != null && previous.watched == 0;
    kept = Math.pow(MEMORY, length);
    if (previous != null) {
      double remembered = Math.pow(DRIFT_MEMORY, length);
      squaredLags = remembered * previous.squaredLags;
      foretold = remembered * previous.foretold;
      foretoldVariance = remembered * remembered * previous.foretoldVariance;
    }
    previousLength = previous == null ? length : previous.length;
    previousCatchUp = previous == null ? 0 : previous.catchUp();
    double all = previous == null ? 0 : previous.watched * previous.kept + previous.length;
    watched = all == 0 ? 0 : evidenceAfter(all, previousCatchUp, previousLength);
  }

  /** What is left of an average's evidence once it has gone this share of the way to one period. */
  static double evidenceAfter(double evidence, double share, double length) {
    return 1 / ((1 - share) / evidence + share / Math.min(length, evidence));
  }

  void onJumpTested(double load, double share) {
    tested += load * load;
    lasted += load * load * Math.min(1, share);
    // A short period that holds the start of a step looks like a trend, too.
    continued += load * load * Math.max(0, Math.min(1, share - 1)) * Math.min(1, previousLength);
  }

  /** A key lost this much of its first period's load, which is half as telling as a jump. */
  void onGuessFailed(double load) {
    tested += load * load * Math.min(1, previousLength) / 2;
  }

  /** A key lagged by this load in the period before, and is now off by this one. */
  void onLagTested(double before, double now) {
    // The lags of a short period are mostly noise, and must not drown those of the long ones.
    double weight = Math.pow(Math.min(1, previousLength), 2);
    squaredLags += weight * before * before;
    foretold += weight * before * now;
    foretoldVariance += Math.pow(weight * before * now, 2);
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

  /** How far all keys should go from their averages to this period's rates. */
  double catchUp() {
    return Math.max(change(), drift());
  }

  /** In a stream that drifts, lags foretell the next errors, and the averages are too slow. */
  private double drift() {
    boolean drifts = foretold > 0 && foretold * foretold > DRIFT_BY_CHANCE * foretoldVariance;
    return drifts ? Math.min(1, foretold / squaredLags) * Math.min(1, length) : 0;
  }

  /**
   * A change that is within chance for each light key may be plain in their sum, or in how many of
   * them are off.
   */
  double change() {
    double errorsByChance = votes + 3 * Math.sqrt(2 * squaredVotes);
    return Math.max(
        KeyUsage.beyondChance(lag * lag, LAG_BY_CHANCE * lagVariance),
        KeyUsage.beyondChance(errors - largestError, errorsByChance));
  }

  /** What catching up leaves of the task's lag; 0 if that is within one deviation. */
  double remainingLag() {
    return lag * lag > lagVariance ? (1 - catchUp()) * lag : 0;
  }
}
