package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.forecast.LoadEstimator;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.function.Consumer;

/**
 * A task's notion of time: which interval is open, and what the task has done in it.
 *
 * <p>Each key closes its intervals by itself, when a tuple or a sweep next reaches it. Its place in
 * time travels with its state, so it closes each interval once, wherever it is at the time.
 */
public final class IntervalClock<S> {
  /** A key further behind than this, as after a jump of the clock, skips the intervals between. */
  private static final int MAX_CATCH_UP = 1024;

  private final long lengthMillis;
  private final KeyedLogic<?, S> logic;
  private final Consumer<KeyEntry<S>> changed;

  /** How many whole intervals without a tuple erase a key's state. */
  private final long expiry;

  final LoadEstimator estimator = new LoadEstimator();
  private Algorithm algorithm;
  private long open;
  private long openedMillis;
  private long tuples;
  private double load;
  private double squares;
  private long busyNanos;
  private int queuedBefore;

  /** The consumer hears of each key whose state the end of an interval changes. */
  public IntervalClock(
      OperatorSettings settings,
      KeyedLogic<?, S> logic,
      long nowMillis,
      Consumer<KeyEntry<S>> changed) {
    this.lengthMillis = settings.intervalMillis();
    this.algorithm = settings.plan().algorithm();
    this.logic = logic;
    this.changed = changed;
    this.expiry =
        logic.expiryMillis() == 0 ? Long.MAX_VALUE : (logic.expiryMillis() - 1) / lengthMillis + 1;
    this.open = nowMillis / lengthMillis;
    this.openedMillis = nowMillis;
  }

  public void use(Algorithm next) {
    algorithm = next;
  }

  /** Ends the measuring period, which took this long. */
  void beginSweep(long millis) {
    estimator.beginSweep((double) Math.max(1, millis) / lengthMillis, algorithm);
  }

  public long open() {
    return open;
  }

  long endMillis() {
    return (open + 1) * lengthMillis;
  }

  public long at(long millis) {
    return millis / lengthMillis;
  }

  /** When the interval with these low bits began. */
  public long startMillis(int interval) {
    int behind = (int) open - interval;
    return (open - behind) * lengthMillis;
  }

  public void charge(KeyEntry<S> entry, double cost, long nanos) {
    entry.arrive();
    estimator.measured(entry, cost);
    entry.setIdle(0);
    tuples++;
    load += cost;
    squares += cost * cost;
    busyNanos += nanos;
  }

  /** Opens the interval of this moment, which is past {@link #endMillis}, and sums up the last. */
  TaskActivity advance(long nowMillis, int queued) {
    open = nowMillis / lengthMillis;
    double busy = Math.min(1, busyNanos / 1e6 / (nowMillis - openedMillis));
    TaskActivity activity =
        new TaskActivity(open - 1, tuples, load, busy, queuedBefore, queued, squares);
    queuedBefore = queued;
    openedMillis = nowMillis;
    tuples = 0;
    load = 0;
    squares = 0;
    busyNanos = 0;
    return activity;
  }

  /** Closes the key's intervals before the open one. A key from a faster clock has none. */
  public void catchUp(KeyEntry<S> entry) {
    int behind = (int) open - entry.interval;
    if (behind <= 0) {
      return;
    }
    boolean unmeasured = entry.changed();
    entry.setChanged(false);
    for (int step = 0; step < Math.min(behind, MAX_CATCH_UP); step++) {

      if (entry.state() != null) {
        logic.closeInterval(entry, open - behind + step);
        expire(entry, entry.idle() + step);
      }
    }
    entry.interval = (int) open;
    entry.setIdle((long) entry.idle() + behind);
    expire(entry, entry.idle() - 1);
    if (entry.changed()) {
      changed.accept(entry);
    }
    entry.setChanged(unmeasured || entry.changed());
  }

  private void expire(KeyEntry<S> entry, int idleIntervals) {
    if (entry.state() != null && idleIntervals >= expiry) {
      entry.setState(null);
    }
  }
}
