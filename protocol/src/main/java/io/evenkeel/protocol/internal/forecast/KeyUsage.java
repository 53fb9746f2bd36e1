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

  /** A key that is expected to bring fewer tuples an interval than this is forgotten. */
  private static final double FADED = 0.01;

  /** In a task's first period all keys are new, and those with so many tuples are expected back. */
  private static final double FEW_TUPLES = 4;

  /** An average that is all but the last period leaves no lag to learn from, only rounding. */
  private static final double LEAST_UNABSORBED = 0.01;

  private static final int MOST_SAMPLES = 1000;

  /** So many measurements are remembered however old they are, or whichever machine made them. */
  private static final int LASTING_SAMPLES = 3;

  /** Stands for the number of samples where the cost of every tuple is known. */
  private static final char EXACT = Character.MAX_VALUE;

  /** In the open period. Negative if this task has seen only a part of that period. */
  private int arrivals;

  float rate;

  /** How long a time the rate is the average of; 0 for a new key. */
  float evidence;

  /** The last period's rate less the average, and the part of that which is a jump. */
  float lag;

  float jump;

  /** Whether the key has come in more than one period. If not, it may never come again. */
  boolean recurs;

  /** Whether the jump has lasted through one period already. */
  private boolean borneOut;

  /** The mean of its own measurements. */
  float tupleCost;

  private char samples;

  /** Counts a tuple that has arrived, whether or not it must wait. */
  public final void arrive() {
    arrivals++;
  }

  /** Counts the tuples that a split key's helper has seen arrive. */
  public final void arriveElsewhere(int tuples) {
    arrivals += tuples;
  }

  /** For a helper, which closes no periods: the tuples that have arrived since it last asked. */
  public final int takeArrivals() {
    int tuples = arrivals;
    arrivals = 0;
    return tuples;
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
      jump *= (float) restated;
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

  /** Ends the open period, and tells it how the forecast fared, for tuples of this cost. */
  final void close(MeasuringPeriod period, double cost) {
    int tuples = arrivals;
    arrivals = 0;
    if (tuples < 0) {
      return;
    }
    double seen = tuples / period.length;
    if (evidence == 0) {
      // The task has watched all along, and seen none of this key.
      evidence = (float) period.watched;
      recurs = period.watched == 0 && tuples >= FEW_TUPLES;
    } else {
      recurs |= tuples > 0;
      settleLag(seen, period, cost);
    }
    double before = evidence * period.kept;
    double error = seen - rate;
    double mean = (rate + seen) / 2;
    jump = 0;
    if (before > 0 && mean > 0) {
      double variances = error * error / (period.chance * mean * (1 / period.length + 1 / before));
      period.onError(mean * period.length, variances);
      // Squared, so that a key which has plainly stopped is left with no load at all.
      jump = (float) (error * (1 - Math.pow(1 - beyondChance(variances, SURPRISE), 2)));
      if (jump < 0 && period.second) {
        // One period stands against another. The first was a guess, whose failure counts as half a
        // jump's.
        period.onJumpTested(jump * cost * Math.sqrt(Math.min(1, period.previousLength) / 2), 0);
        before = 0;
        jump = 0;
      }
    }
    evidence = (float) (before + period.length);
    rate += (float) ((error - jump) * period.length / evidence);
    rate = seen == 0 && rate < FADED ? 0 : rate;
    lag = (float) (seen - rate);
    if (samples > LASTING_SAMPLES && samples != EXACT) {
      samples = (char) Math.max(LASTING_SAMPLES, Math.round(samples * period.kept));
    }
  }

  /** Takes into the average as much of the last period's lag as has proved to be a change. */
  private void settleLag(double seen, MeasuringPeriod period, double cost) {
    double change = period.previousCatchUp * (lag - jump);
    double unabsorbed = 1 - period.previousLength / evidence;
    // Not the average, which is stale after a change.
    double level = (rate + lag + seen) / 2;
    if (rate > 0 && level > 0 && unabsorbed > LEAST_UNABSORBED) {
      // Noise is what the next period takes back. A step or a trend is not taken back.
      double takenBack = lag * (rate + lag - seen);
      period.onNoise(
          level * period.previousLength, takenBack * period.previousLength / level / unabsorbed);
    }
    if (jump == 0) {
      period.onLagTested(lag * cost, (seen - rate) * cost);
      borneOut = false;
    } else {
      double lasted = Math.max(0, (seen - rate - change) / jump);
      period.onJumpTested(jump * cost, lasted);
      // Among many bursts, a key will now and then have two in a row.
      change += period.jumpsLast || borneOut ? Math.min(1, lasted) * jump : 0;
      borneOut = lasted > 0.5;
    }
    if (change != 0) {
      evidence = (float) period.evidenceAfter(evidence, Math.min(1, Math.abs(change / lag)));
      rate = (float) Math.max(0, rate + change);
    }
  }

  /** How much of an error to believe: 0 while its square is within the bound, then towards 1. */
  static double beyondChance(double squared, double bound) {
    return squared <= bound ? 0 : 1 - bound / squared;
  }

  final boolean measured() {
    return samples > 0;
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

  public final void writeUsage(ByteSink out) {
    out.writeFloat(rate);
    out.writeFloat(evidence);
    out.writeFloat(lag);
    out.writeFloat(jump);
    out.writeByte(recurs ? 1 : 0);
    out.writeByte(borneOut ? 1 : 0);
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
    jump = in.readFloat();
    recurs = in.readByte() != 0;
    borneOut = in.readByte() != 0;
    tupleCost = in.readFloat();
    samples = (char) Math.min(in.readCount(), LASTING_SAMPLES);
  }
}
