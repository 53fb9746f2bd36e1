package io.evenkeel.protocol.internal.forecast;

import org.jspecify.annotations.Nullable;

/**
 * A period that a task is closing: what each key needs to know of it, and what only all keys show
 * together. It takes over the scores of the period before.
 */
final class MeasuringPeriod {
  /** The share of its weight that the past keeps in an average, over one interval. */
  private static final double MEMORY = 0.6;

  /** The same over one period, for the score of jumps, and for those of noise and drift. */
  private static final double JUMP_MEMORY = 0.97;

  private static final double SCORE_MEMORY = 0.9;

  /** A sum over the keys is more than chance beyond so many squared deviations. */
  private static final double BY_CHANCE = 7;

  /** So that no single key speaks for all, its tuples and its error in variances are capped. */
  private static final double MOST_VOTES = 4;

  private static final double MOST_ERROR = 16;

  private static final double LEAST_DISPERSION = 0.02;

  final double length;
  final double previousLength;
  final double previousCatchUp;
  final double kept;

  /** The evidence of a key that has been there from the start. */
  final double watched;

  /** Whether the period before was the task's first. */
  final boolean second;

  /** The {@link #dispersion} as earlier periods showed it. */
  final double knownDispersion;

  /** The dispersion that is put down to chance: at least that of random arrivals. */
  final double chance;

  /** Whether most of the task's jumps have lasted. */
  final boolean jumpsLast;

  /** The squares of recent jumps, and the same weighted by how much of each lasted. */
  double tested;

  double lasted;

  private double noise = MOST_VOTES;
  private double noiseVotes = MOST_VOTES;

  /**
   * The keys' recent lags: their squares, their products with the next errors, and the squares of
   * those.
   */
  private double squaredLags;

  private double foretold;
  private double foretoldVariance;

  private double votes;
  private double squaredVotes;
  private double errors;
  private double largestError;
  private double lag;
  private double lagVariance;

  MeasuringPeriod(double length, @Nullable MeasuringPeriod previous) {
    this.length = length;
    kept = Math.pow(MEMORY, length);
    previousLength = previous == null ? length : previous.length;
    previousCatchUp = previous == null ? 0 : previous.catchUp();
    second = previous != null && previous.watched == 0;
    watched =
        previous == null
            ? 0
            : evidenceAfter(previous.watched * previous.kept + previousLength, previousCatchUp);
    if (previous != null) {
      tested = JUMP_MEMORY * previous.tested;
      lasted = JUMP_MEMORY * previous.lasted;
      noiseVotes = Math.max(MOST_VOTES, SCORE_MEMORY * previous.noiseVotes);
      noise = previous.dispersion() * noiseVotes;
      squaredLags = SCORE_MEMORY * previous.squaredLags;
      foretold = SCORE_MEMORY * previous.foretold;
      foretoldVariance = SCORE_MEMORY * SCORE_MEMORY * previous.foretoldVariance;
    }
    knownDispersion = dispersion();
    chance = Math.max(1, knownDispersion);
    jumpsLast = lasted >= tested / 2;
  }

  /**
   * What is left of an average's evidence once it has gone this share of the way to the previous
   * period.
   */
  double evidenceAfter(double evidence, double share) {
    return 1 / ((1 - share) / evidence + share / Math.min(previousLength, evidence));
  }

  /** A jump by this load is borne out by this share, which is above 1 if it has gone on. */
  void onJumpTested(double load, double share) {
    tested += load * load;
    // A short period that holds the start of a step looks like a trend, too.
    lasted += load * load * Math.min(share, 1 + Math.min(1, previousLength * length));
  }

  /** A key lagged by this load in the period before, and is now off by this one. */
  void onLagTested(double before, double now) {
    // The lags of a short period are mostly noise, and must not drown those of the long ones.
    double weight = Math.pow(Math.min(1, previousLength), 2);
    squaredLags += weight * before * before;
    foretold += weight * before * now;
    foretoldVariance += Math.pow(weight * before * now, 2);
  }

  /** A key with about so many tuples has shown this dispersion. */
  void onNoise(double tuples, double shown) {
    // A short period cannot tell how much of a long one's lag was noise.
    double weight = Math.min(1, length / previousLength);
    double vote = Math.min(tuples, MOST_VOTES);
    double most = MOST_ERROR * knownDispersion;
    noiseVotes += weight * vote;
    noise += weight * Math.max(-most, Math.min(most * Math.max(1, vote), vote * shown));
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

  /** A key's load was this far from its forecast, where random arrivals give this variance. */
  void onLag(double load, double variance) {
    lag += load;
    lagVariance += chance * variance;
  }

  /** A count's variance over its mean: 1 for random arrivals, and less for a timetable. */
  double dispersion() {
    return Math.max(LEAST_DISPERSION, noise / noiseVotes);
  }

  /**
   * How far all keys should go from their averages to this period's rates. A change that is within
   * chance for each light key may be plain in their sum, or in how many of them are off. And in a
   * stream that drifts, lags foretell the next errors.
   */
  double catchUp() {
    double errorsByChance = votes + Math.sqrt(BY_CHANCE * 2 * squaredVotes);
    double change =
        Math.max(
            KeyUsage.beyondChance(lag * lag, BY_CHANCE * lagVariance),
            KeyUsage.beyondChance(errors - largestError, errorsByChance));
    boolean drifts = foretold > Math.sqrt(BY_CHANCE * foretoldVariance);
    return Math.max(change, drifts ? Math.min(1, foretold / squaredLags) * Math.min(1, length) : 0);
  }

  /** What catching up leaves of the task's lag; 0 if that is within one deviation. */
  double remainingLag() {
    return lag * lag > lagVariance ? (1 - catchUp()) * lag : 0;
  }
}
