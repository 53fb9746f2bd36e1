package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;

/**
 * What one key costs. A task's entries extend it, which saves an object a key, and it travels with
 * the key's state, so that a key's history survives its migration. Its fields take 20 bytes.
 *
 * <p>The expected cost is a moving average that jumps when an interval is too far off to be chance.
 */
public class KeyUsage {
  /** An error beyond four standard deviations is a change, not noise. */
  private static final double SURPRISE = 4 * 4;

  /** No error counts for more than three standard deviations in the variance. */
  private static final double CLIP = 3 * 3;

  private static final double VARIANCE_SMOOTHING = 0.15;
  private static final int IDLE_UNTIL_FADED = 8;

  /** An average over fewer intervals than this is less sure than a settled one. */
  private static final double SETTLED = 4;

  /** Of the latest interval that had a tuple, which may be the open one. */
  private double cost;

  private float expected;
  private float variance;

  /**
   * The open interval's, or the last one's negated while the open one has none. It saturates, since
   * it serves only to estimate noise, which is negligible by then.
   */
  private short tuples;

  private byte activeIntervals;
  private byte idleIntervals;

  /** Adds one tuple to the open interval. */
  public final void charge(double tupleCost) {
    if (tuples <= 0) {
      cost = 0;
      tuples = 0;
    }
    cost += tupleCost;
    if (tuples < Short.MAX_VALUE) {
      tuples++;
    }
  }

  /** Ends the open interval, and folds it into the expected cost. */
  public final void closeInterval(Algorithm algorithm) {

    double countingNoise = active() ? cost * cost / tuples : 0;

    if (algorithm.smoothing() == 1) {
      expected = (float) (active() ? cost : 0);
      setVariance(countingNoise);
      activeIntervals = Byte.MAX_VALUE;
    } else {
      forecast(algorithm.smoothing(), countingNoise);
    }
    tuples = (short) (active() ? -tuples : 0);
  }

  private void forecast(double smoothing, double countingNoise) {
    double error = (active() ? cost : 0) - expected;
    double noise = Math.max(variance, countingNoise);
    double jump = beyondChance(error, SURPRISE * noise);
    expected += (float) ((smoothing + (1 - smoothing) * jump) * error);
    if (active() && activeIntervals < Byte.MAX_VALUE) {
      activeIntervals++;
    }
    if (active() && activeIntervals <= 2) {
      setVariance(countingNoise / (1 + idleIntervals));
    } else if (passing()) {
      variance = 0;
    } else {
      // Clipped, so that one abrupt change does not pass for noise and delay its own repair.
      double squared = Math.min(error * error, CLIP * noise);
      double weight = Math.max(VARIANCE_SMOOTHING, 1.0 / activeIntervals);
      setVariance(variance + weight * (squared - variance));
    }
    idleIntervals = (byte) (active() ? 0 : Math.min(idleIntervals + 1, IDLE_UNTIL_FADED));
    if (idleIntervals == IDLE_UNTIL_FADED) {
      expected = 0;
      variance = 0;
    }
  }

  /** The square of a cost may overflow a float where the cost itself does not. */
  private void setVariance(double value) {
    variance = (float) Math.min(value, Float.MAX_VALUE);
  }

  /** How much of an error to believe, from 0 while its square is within the bound, towards 1. */
  static double beyondChance(double error, double bound) {
    return error * error <= bound ? 0 : 1 - bound / (error * error);
  }

  /** Whether the open interval has seen a tuple. */
  public final boolean active() {
    return tuples > 0;
  }

  /** Whether nothing is left worth keeping, so that a key without state can be forgotten. */
  public final boolean faded() {
    return !active() && expected == 0;
  }

  /** The paper's c(k), as expected for the next interval. */
  public final double expectedCost() {
    return expected;
  }

  /** How far an interval's cost strays from the expected by chance, squared. */
  public final double variance() {
    return variance * Math.max(1, SETTLED / Math.max(1, activeIntervals));
  }

  /** The last interval's cost while it is known, and the expected one after that. */
  final double lastCost() {
    return active() ? expected : tuples < 0 ? cost : 0;
  }

  /** The variance that the last interval's cost would have if its tuples came at random. */
  final double countingNoise() {
    return tuples < 0 ? cost * cost / -tuples : 0;
  }

  /** The cost of a key that was new two intervals ago and did not come again, else 0. */
  final double vanishedCost() {
    return passing() && idleIntervals == 1 && !active() ? cost : 0;
  }

  /** Whether the key has come in one interval only, so that it may never come again. */
  final boolean passing() {
    return activeIntervals <= 1;
  }

  public final void writeUsage(ByteSink out) {
    out.writeLong(Double.doubleToLongBits(cost));
    out.writeCount((char) tuples);
    out.writeFloat(expected);
    out.writeFloat(variance);
    out.writeByte(activeIntervals);
    out.writeByte(idleIntervals);
  }

  public final void readUsage(ByteSource in) {
    cost = Double.longBitsToDouble(in.readLong());
    tuples = (short) in.readCount();
    expected = in.readFloat();
    variance = in.readFloat();
    activeIntervals = (byte) in.readByte();
    idleIntervals = (byte) in.readByte();
  }
}
