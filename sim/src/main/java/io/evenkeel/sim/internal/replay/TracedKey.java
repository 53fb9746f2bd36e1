package io.evenkeel.sim.internal.replay;

import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;

/** A key that the trace has brought lately. Its state is its load within the window. */
final class TracedKey {
  final Object value;
  final Key key;
  final int bucket;

  /** One for each algorithm, since each has its own tasks. */
  final Routed[] usages;

  /** The loads of the window's intervals, as a ring. */
  final double[] loads;

  /** In the open interval. */
  long events;

  /** Whether an interval before the open one brought the key. */
  boolean known;

  /** Of the load in the last interval that has ended. */
  double lastShare;

  /** The key under one algorithm. Its task is kept, since looking it up takes most of a replay. */
  static final class Routed extends KeyUsage {
    int task = -1;
  }

  TracedKey(Object value, int algorithms, int window) {
    this.value = value;
    key = Key.of(value);
    bucket = key.bucket();
    usages = new Routed[algorithms];
    Arrays.setAll(usages, i -> new Routed());
    loads = new double[window];
  }

  double state() {
    double state = 0;
    for (double load : loads) {
      state += load;
    }
    return state;
  }

  /** Whether a task would have forgotten the key under the given algorithm. */
  boolean forgotten(int algorithm) {
    return usages[algorithm].faded() && state() == 0;
  }
}
