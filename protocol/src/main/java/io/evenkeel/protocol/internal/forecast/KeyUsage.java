package io.evenkeel.protocol.internal.forecast;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;

/**
 * How often one key comes, and what its tuples cost. A task's entries extend it, which saves an
 * object a key, and it travels with the key's state. Its fields take 28 bytes.
 *
 * <p>The rate is an average in which each period counts by its length. The part of a period that is
 * too far off to be chance is a <i>jump</i>. It stays out of the average until the next period
 * bears it out, so that a burst leaves no trace and a lasting change leaves none of the past.
 */
public class KeyUsage {
  /** Beyond both chance and the burst that follows a pause of the whole process. */
  private static final int FLARE_TUPLES = 10;

  private static final double FLARE_FACTOR = 3;

  /** An error whose square is beyond this many variances is partly a jump. */
  private static final double SURPRISE = 5;

  /** The weight of one period in the dispersion. */
  private static final double LEARNING = 0.15;

  /** One period counts for at most this many times the dispersion known so far. */
  private static final double DISPERSION_CLIP = 9;

  private static final double LEAST_DISPERSION = 0.02;

  /** A key that is expected to bring fewer tuples an interval than this is forgotten. */
  private static final double FADED = 0.01;

  /** So many tuples are enough to tell whether a change of a few of them has lasted. */
  private static final double TESTABLE = 10;

  private static final double FEW_TUPLES = 4;

  private static final int MOST_SAMPLES = 1000;

  /** So many measurements are remembered however old they are, or whichever machine made them. */
  private static final int LASTING_SAMPLES = 3;

  /** Stands for the number of samples where the cost of every tuple is known. */
  private static final char EXACT = Character.MAX_VALUE;

  /** In the open period. Negative if this task has seen only a part of that period. */
  private int arrivals;

  private float rate;

  /** How long a time the rate is the average of; 0 for a new key. */
  private float evidence;

  /** The last period's rate less the average, and the percentage of that which is a jump. */
  private float lag;

  private byte jumpPercent;

  /** Whether the jump has lasted through one period already. */
  private boolean borneOut;

  /** A count's variance over its mean: 1 for random arrivals. 0 until the key comes again. */
  private float dispersion;

  private float tupleCost;
  private char samples;

  /** Counts a tuple that has arrived, whether or not it must wait. */
  public final void arrive() {
    arrivals++;
  }

  /** Counts a whole period's tuples, where their cost is known, as in a trace. */
  public final void arrive(long tuples, double load) {
    float cost = (float) Math.min(load / (double) tuples, Float.MAX_VALUE);
    if (cost > 0) {
      // The past is restated in tuples of the new cost, so that the average is one of loads.
      double restated =
          Math.min(tupleCost / cost, Integer.MAX_VALUE / (1.0 + rate + Math.abs(lag)));
      rate *= (float) restated;
      lag *= (float) restated;
      tupleCost = cost;
      samples = EXACT;
      arrivals = (int) Math.min(tuples, Integer.MAX_VALUE);
    }
  }

  /**
   * Whether the key has come far more often in the open period than it was expected to.
   *
   * @param length of the period so far, over the user's interval
   */
  public final boolean flaring(double length) {
    return arrivals > FLARE_TUPLES + FLARE_FACTOR * (rate + Math.max(0, lag)) * length;
  }

  /** Whether nothing is left worth keeping, so that a key without state can be forgotten. */
  public final boolean faded() {
    return arrivals <= 0 && rate == 0 && lag == 0;
  }

  final void measure(double cost) {
    samples = (char) Math.min(samples + 1, MOST_SAMPLES);
    tupleCost += (float) ((Math.min(cost, Float.MAX_VALUE) - tupleCost) / Math.max(1, samples()));
  }

  /** Ends the open period, and tells it how the key's forecast fared. */
  final void close(MeasuringPeriod period) {
    double seen = arrivals / period.length;
    arrivals = 0;
    if (seen < 0) {
      return;
    }
    boolean seenOnce = (passing() || period.second) && evidence > 0;
    if (evidence == 0) {
      // The task has watched all along, and seen none of this key.
      evidence = (float) period.watched;
      // In the first period all keys are new, so a plan must rely on those with more than a few
      // tuples.
      dispersion = period.watched == 0 && seen * period.length >= FEW_TUPLES ? 1 : 0;
    } else {
      learnDispersion(seen, period);
      settleLag(seen, period);
      dispersion = dispersion == 0 && seen > 0 ? 1 : dispersion;
    }
    double before = evidence * period.kept;
    double error = seen - rate;
    double chance = Math.max(1, dispersion) * (rate + seen) / 2 * (1 / period.length + 1 / before);
    // Squared, so that a key which has plainly stopped is left with no load at all.
    double byChance = Math.pow(1 - beyondChance(error * error, SURPRISE * chance), 2);
    double jump = before == 0 ? 0 : error * (1 - byChance);
    if (before > 0 && chance > 0) {
      period.onError((rate + seen) / 2 * period.length, error * error / chance);
    }
    if (seenOnce && jump < 0) {
      // One period stands against another, and the first was never more than a guess.
      period.onGuessFailed(jump * period.costs.of(this));
      before = 0;
      jump = 0;
    }
    evidence = (float) (before + period.length);
    rate += (float) ((error - jump) * period.length / evidence);
    rate = seen == 0 && rate < FADED ? 0 : rate;
    lag = (float) (seen - rate);
    jumpPercent = lag == 0 ? 0 : (byte) Math.min(100, Math.round(100 * jump / lag));
    if (samples > LASTING_SAMPLES && samples != EXACT) {
      samples = (char) Math.max(LASTING_SAMPLES, Math.round(samples * period.kept));
    }
  }

  /** Noise is what the next period takes back. A step or a trend is not taken back. */
  private void learnDispersion(double seen, MeasuringPeriod period) {
    double unabsorbed = 1 - period.previousLength / evidence;
    // A count of two or three says too little, but a single weighted event can take any value.
    double least = exact() && tupleCost != 1 ? 0.5 : FEW_TUPLES;
    if (dispersion > 0 && unabsorbed > 0 && rate * period.previousLength >= least) {
      double shown = lag * (rate + lag - seen) * period.previousLength / rate / unabsorbed;
      double clip = DISPERSION_CLIP * dispersion;
      double weight = LEARNING * Math.min(1, period.length / period.previousLength);
      double next =
          dispersion + weight * (Math.max(-dispersion, Math.min(clip, shown)) - dispersion);
      dispersion = (float) Math.max(LEAST_DISPERSION, next);
    }
  }

  /** Takes into the average as much of the last period's lag as has proved to be a change. */
  private void settleLag(double seen, MeasuringPeriod period) {
    double cost = period.costs.of(this);
    if (jumpPercent == 0) {
      period.onLagTested(lag * cost, (seen - rate) * cost);
    }
    double caughtUp = period.previousCatchUp * (lag - jump());
    // A light key's next count is too coarse to test a small change.
    double change = rate * period.length < TESTABLE ? caughtUp : 0;
    double jump = jump() + caughtUp - change;
    if (jump != 0) {
      double lasted = Math.max(0, (seen - rate) / jump);
      period.onJumpTested(jump * cost, lasted);
      // Among many bursts, a key will now and then have two in a row.
      change += period.jumpsLast || borneOut ? Math.min(1, lasted) * jump : 0;
      borneOut = lasted > 0.5;
    } else {
      borneOut = false;
    }
    if (change != 0) {
      evidence =
          (float) MeasuringPeriod.evidenceAfter(evidence, change / lag, period.previousLength);
      rate = (float) Math.max(0, rate + change);
    }
  }

  final double evidence() {
    return evidence;
  }

  /** How much of an error to believe: 0 while its square is within the bound, then towards 1. */
  static double beyondChance(double squared, double bound) {
    return squared <= bound ? 0 : 1 - bound / squared;
  }

  final double rate() {
    return rate;
  }

  final double lag() {
    return lag;
  }

  final double jump() {
    return lag * (jumpPercent / 100.0);
  }

  final double dispersion() {
    return passing() ? 1 : dispersion;
  }

  /** Whether the key has come in one period only, so that it may never come again. */
  final boolean passing() {
    return dispersion == 0;
  }

  /** Whether the cost of each of its tuples is known. */
  final boolean exact() {
    return samples == EXACT;
  }

  /**
   * How many measurements its cost rests on. The first is left out, since that tuple makes the
   * state.
   */
  final int samples() {
    return exact() ? 0 : Math.max(0, samples - 1);
  }

  final double measuredCost() {
    return tupleCost;
  }

  public final void writeUsage(ByteSink out) {
    out.writeFloat(rate);
    out.writeFloat(evidence);
    out.writeFloat(lag);
    out.writeByte(jumpPercent);
    out.writeByte(borneOut ? 1 : 0);
    out.writeFloat(dispersion);
    out.writeFloat(tupleCost);
    out.writeCount(samples);
  }

  /**
   * Takes over a key's history. The key sits out the open period, which the two tasks need not have
   * begun together, and its cost soon becomes that on this machine.
   */
  public final void readUsage(ByteSource in) {
    arrivals = Integer.MIN_VALUE;
    rate = in.readFloat();
    evidence = in.readFloat();
    lag = in.readFloat();
    jumpPercent = (byte) in.readByte();
    borneOut = in.readByte() != 0;
    dispersion = in.readFloat();
    tupleCost = in.readFloat();
    samples = (char) Math.min(in.readCount(), LASTING_SAMPLES);
  }
}
