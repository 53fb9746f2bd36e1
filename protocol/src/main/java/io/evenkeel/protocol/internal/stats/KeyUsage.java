package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;

/**
 * What one key costs. A task's entries extend it, which saves an object a key, and it travels with
 * the key's state, so that a key's history survives its migration.
 */
public class KeyUsage {
  private float cost;
  private int tuples;
  private float expected;
  private float variance;

  /** Adds one tuple to the open interval. */
  public final void charge(double tupleCost) {
    cost += (float) tupleCost;
    tuples++;
  }

  /** Ends the open interval, and folds it into the expected cost. */
  public final void closeInterval(Algorithm algorithm) {
    variance = tuples == 0 ? 0 : cost * cost / tuples;
    expected += (float) (algorithm.smoothing() * (cost - expected));
    cost = 0;
    tuples = 0;
  }

  /** Whether the open interval has seen a tuple. */
  public final boolean active() {
    return tuples > 0;
  }

  /** Whether nothing is left worth keeping, so that a key without state can be forgotten. */
  public final boolean faded() {
    return tuples == 0 && expected == 0;
  }

  /** The paper's c(k), as expected for the next interval. */
  public final double expectedCost() {
    return expected;
  }

  /** How far an interval's cost strays from the expected by chance, squared. */
  public final double variance() {
    return variance;
  }

  public final void writeUsage(ByteSink out) {
    out.writeFloat(cost);
    out.writeCount(tuples);
    out.writeFloat(expected);
    out.writeFloat(variance);
  }

  public final void readUsage(ByteSource in) {
    cost = in.readFloat();
    tuples = in.readCount();
    expected = in.readFloat();
    variance = in.readFloat();
  }
}
