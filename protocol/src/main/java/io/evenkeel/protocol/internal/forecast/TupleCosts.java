package io.evenkeel.protocol.internal.forecast;

/**
 * What tuples cost on one task. A key's own measurements count only as far as keys' measurements
 * have foretold their next ones. Where keys are alike, each has the typical cost, and the noise of
 * timing sets none apart.
 */
final class TupleCosts {
  /** "Just now" is so many measurements. A period inherits this weight from those before it. */
  private static final int RECENT = 32;

  /** The record of what keys' costs foretold is over about so many measurements. */
  private static final int RECORD = 2000;

  /** The squared deviations beyond which that record shows that keys differ. */
  private static final double BY_CHANCE = 16;

  /** A tuple that costs this many times the expected may have met a pause of the thread. */
  private static final double OUTLIER = 4;

  /** A key's first tuple makes its state, and says this little about the later ones. */
  private static final double FIRST = 0.01;

  /** Fewer measurements than this show no spread, so the cost may be anything. */
  private static final int FEWEST = 3;

  private long measurements;

  /** Means over the period, with the weight behind them. */
  private double weights;

  private double typical;
  private double variance;
  private double meanDrift;
  private double squaredDrift;

  private double previousDrift;
  private double recent;

  /** By what share the recent tuples were dearer than their keys' earlier ones. */
  private double drift;

  /** Sums over the record, of a tuple's cost and its key's cost so far, both less the recent. */
  private double pairs;

  private double products;
  private double squaredProducts;
  private double squares;

  /** As of the last sweep. Until a cost is known, all tuples count alike. */
  private Settled settled = new Settled(1, 0, 0, 0);

  /** The variances are those of keys' true costs, and of one key's tuples. */
  private record Settled(double typical, double betweenKeys, double withinKey, double error) {}

  void measure(KeyUsage usage, double cost) {
    measurements++;
    double own = usage.tupleCost;
    double expected = Math.max(own, Math.max(typical, recent));
    double capped = expected > 0 ? Math.min(cost, OUTLIER * expected) : cost;
    double dearer = 0;
    if (usage.samples() > 0) {
      double product = (own - recent) * (capped - recent);
      double kept = 1 - 1.0 / RECORD;
      pairs = kept * pairs + 1;
      products = kept * products + product;
      squaredProducts = kept * kept * squaredProducts + product * product;
      squares = kept * squares + (capped - recent) * (capped - recent);
      dearer = capped == own ? 0 : 2 * (capped - own) / (capped + own);
    }
    // The first measurement only sets the bound for the second, so a dear key is known by then.
    boolean first = !usage.measured();
    usage.measure(first ? cost : capped);
    double weight = first ? FIRST : 1;
    weights += weight;
    double share = weight / weights;
    recent += (capped - recent) * Math.max(share, weight / RECENT);
    typical += (capped - typical) * share;
    variance += ((capped - recent) * (capped - recent) - variance) * share;
    // Not the drift's own square, so that what differs from tuple to tuple cancels out.
    squaredDrift += (drift * dearer - squaredDrift) * share;
    drift += (dearer - drift) / RECENT;
    meanDrift += (dearer - meanDrift) * share;
  }

  /** Draws conclusions from the period that has ended. */
  void settle() {
    if (weights > 0) {
      // The recent mean's own error is in both factors of each product.
      double shown = Math.max(0, products - squares / RECENT);
      double between = shown * KeyUsage.beyondChance(shown * shown, BY_CHANCE * squaredProducts);
      double within = Math.max(0, squares - shown);
      double byChance = (between == 0 ? 1 : within / squares) * variance / weights;
      double wander =
          Math.max(0, squaredDrift - meanDrift * meanDrift)
              + Math.pow(meanDrift - previousDrift, 2);
      previousDrift = meanDrift;
      settled =
          new Settled(
              typical,
              between / Math.max(1, pairs),
              within / Math.max(1, pairs),
              typical == 0 ? 0 : Math.sqrt(wander + byChance / typical / typical));
      weights = Math.min(weights, RECENT);
    }
  }

  /** The cost to expect of the key's next tuple. */
  double of(KeyUsage usage) {
    double belief = belief(usage);
    return belief * usage.tupleCost + (1 - belief) * settled.typical;
  }

  /** The squared standard error of that cost. */
  double error(KeyUsage usage) {
    return (1 - belief(usage)) * settled.betweenKeys;
  }

  /**
   * By what share all costs may be off together. Compilers, collectors and other threads slow whole
   * runs of tuples, and more measurements do not average that out: it counts as far as the task's
   * speed has wandered within the period, and since the one before.
   */
  double timingError() {
    return measurements > 0 && measurements < FEWEST ? 1 : settled.error;
  }

  /** Bühlmann's credibility: the share of a key's cost that rests on its own measurements. */
  private double belief(KeyUsage usage) {
    double evidence = usage.samples() * settled.betweenKeys;
    return usage.exact() ? 1 : evidence == 0 ? 0 : evidence / (evidence + settled.withinKey);
  }
}
