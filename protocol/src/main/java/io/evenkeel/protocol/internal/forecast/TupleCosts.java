package io.evenkeel.protocol.internal.forecast;

/**
 * What tuples cost on one task. A key's own measurements count only as far as keys' measurements
 * have foretold their next ones. Where keys are alike, each has the typical cost, and neither the
 * noise of timing nor an odd first tuple reaches a plan.
 */
final class TupleCosts {
  /** The running means are over about so many measurements. */
  private static final int WINDOW = 1000;

  /** The typical cost starts afresh if the last few measurements are off by this factor. */
  private static final double STEP = 1.5;

  private static final int FEW = 32;

  /** A tuple that costs this many times the expected may have met a pause of the thread. */
  private static final double OUTLIER = 4;

  /** A new key's outlier is believed if the task had another within so many measurements. */
  private static final int OUTLIER_MEMORY = 100;

  /** A key with fewer measurements than this is new. */
  private static final int NEW = 4;

  /** For new keys, those with a few measurements, and the rest. */
  private final TrackRecord[] records = {new TrackRecord(), new TrackRecord(), new TrackRecord()};

  private double typical;
  private double recent;
  private double variance;
  private int measurements;
  private int outliersBelieved;

  /** A regression of a tuple's cost on its key's cost so far, both less the typical. */
  private static final class TrackRecord {
    /** The squared deviations beyond which keys have proved to differ. */
    private static final double BY_CHANCE = 12;

    private double count;
    private double foretold;
    private double seen;
    private double products;

    /** How much of a key's difference from the typical to believe, as of the last sweep. */
    double belief;

    void add(double before, double now) {
      double kept = 1 - 1.0 / WINDOW;
      count = kept * count + 1;
      foretold = kept * foretold + before * before;
      seen = kept * seen + now * now;
      products = kept * products + before * now;
    }

    void settle() {
      belief = 0;
      if (products > 0 && count > 2) {
        double slope = products / foretold;
        double explained = slope * products;
        belief =
            Math.min(1, slope)
                * KeyUsage.beyondChance(
                    explained, BY_CHANCE * Math.max(0, seen - explained) / (count - 2));
      }
    }
  }

  void measure(KeyUsage usage, double cost) {
    double own = usage.measuredCost();
    double most = OUTLIER * Math.max(own, Math.max(typical, recent));
    boolean outlier = most > 0 && cost > most;
    double capped = outlier ? most : cost;
    double believed = outliersBelieved > 0 && usage.samples() < NEW ? cost : capped;
    outliersBelieved = outlier ? OUTLIER_MEMORY : Math.max(0, outliersBelieved - 1);
    if (usage.samples() > 0) {
      recordFor(usage).add(own - typical, capped - typical);
    }
    usage.measure(believed);
    measurements = Math.min(measurements + 1, WINDOW);
    recent += (capped - recent) / Math.min(measurements, FEW);
    typical += (capped - typical) / measurements;
    variance += ((capped - recent) * (capped - recent) - variance) / measurements;
    if (recent > STEP * typical || typical > STEP * recent) {
      typical = recent;
      measurements = FEW;
    }
  }

  /** Draws conclusions from the measurements so far. */
  void settle() {
    for (TrackRecord record : records) {
      record.settle();
    }
  }

  /** The share of a key's cost that rests on its own measurements. */
  double belief(KeyUsage usage) {
    return usage.exact() ? 1 : usage.samples() == 0 ? 0 : recordFor(usage).belief;
  }

  double of(KeyUsage usage) {
    double belief = belief(usage);
    // Until a cost is known, all tuples count alike.
    return belief * usage.measuredCost() + (1 - belief) * (measurements == 0 ? 1 : typical);
  }

  /** The squared standard error of the part of a key's cost that rests on its own measurements. */
  double ownError(KeyUsage usage) {
    double belief = belief(usage);
    TrackRecord record = recordFor(usage);
    return belief == 0 || usage.exact()
        ? 0
        : belief
            * Math.max(0, record.seen - belief * record.products)
            / record.count
            / usage.samples();
  }

  /** The standard error of the typical cost. */
  double typicalError() {
    return Math.sqrt(variance / Math.max(1, measurements));
  }

  private TrackRecord recordFor(KeyUsage usage) {
    return records[usage.samples() < NEW ? 0 : usage.samples() < FEW ? 1 : 2];
  }
}
