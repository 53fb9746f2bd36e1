package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.Activity;
import io.evenkeel.protocol.internal.stats.Algorithm;

/**
 * A task's notion of time: which interval is open, and what the task has done in it.
 *
 * <p>Each key closes its intervals by itself, when a tuple or a sweep next reaches it. Its place in
 * time travels with its state, so it closes each interval once, wherever it is at the time.
 */
final class Intervals<S> {
  /** A key further behind than this, as after a jump of the clock, skips the intervals between. */
  private static final int MAX_CATCH_UP = 1024;

  private final long lengthMillis;

  private final KeyedLogic<?, S> logic;

  private Algorithm algorithm;
  private long open;
  private long openedMillis;
  private long tuples;
  private double load;
  private long busyNanos;

  Intervals(OperatorSettings settings, KeyedLogic<?, S> logic, long nowMillis) {
    this.lengthMillis = settings.intervalMillis();
    this.algorithm = settings.plan().algorithm();
    this.logic = logic;
    this.open = nowMillis / lengthMillis;
    this.openedMillis = nowMillis;
  }

  void use(Algorithm next) {
    algorithm = next;
  }

  long open() {
    return open;
  }

  long endMillis() {
    return (open + 1) * lengthMillis;
  }

  void charge(KeyEntry<S> entry, double cost, long nanos) {
    entry.charge(cost);
    tuples++;
    load += cost;
    busyNanos += nanos;
  }

  /** Opens the interval of this moment, which is past {@link #endMillis}, and sums up the last. */
  Activity advance(long nowMillis) {
    open = nowMillis / lengthMillis;
    double busy = Math.min(1, busyNanos / 1e6 / (nowMillis - openedMillis));
    Activity activity = new Activity(open - 1, tuples, load, busy);
    openedMillis = nowMillis;
    tuples = 0;
    load = 0;
    busyNanos = 0;
    return activity;
  }

  /** Closes the key's intervals before the open one. A key from a faster clock has none. */
  void catchUp(KeyEntry<S> entry) {
    int behind = (int) open - entry.interval;
    if (behind <= 0) {
      return;
    }
    for (int step = 0; step < Math.min(behind, MAX_CATCH_UP); step++) {
      entry.closeInterval(algorithm);
      if (entry.state() != null) {
        logic.closeInterval(entry, open - behind + step);
      }
    }
    entry.interval = (int) open;
  }
}
