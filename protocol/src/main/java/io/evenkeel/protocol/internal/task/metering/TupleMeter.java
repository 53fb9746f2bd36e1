package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.forecast.LoadEstimator;
import java.util.SplittableRandom;

/**
 * Counts a task's tuples and times them. Where tuples are so cheap that reading the clock twice
 * would show in the throughput, it times a random sample.
 */
public final class TupleMeter {
  /** Well above what a bolt takes that only counts and acks, even before it is compiled. */
  private static final double CHEAP_NANOS = 20_000;

  private static final int TIMED_IN_EACH_INTERVAL = 4096;

  /** So about one tuple in sixteen is timed. */
  private static final int MOST_SKIPPED = 31;

  private static final double SMOOTHING = 1.0 / 16;

  final LoadEstimator estimator = new LoadEstimator();
  private final SplittableRandom random = new SplittableRandom(0);
  private long applied;
  private long appliedAtTiming;
  private long nextTimed;
  private long timeAllUntil = TIMED_IN_EACH_INTERVAL;
  private double load;
  private double busyNanos;
  private double typicalNanos = 2 * CHEAP_NANOS;

  /** What the task has done since it started. */
  record Totals(long tuples, double load, double busyNanos) {}

  /** Counts a tuple that is about to be applied, and says whether to time it. */
  public boolean countAndChoose() {
    return ++applied >= nextTimed;
  }

  /** Takes the time and the cost of a chosen tuple, which stands for those skipped before it. */
  public void onTimed(KeyUsage usage, double cost, long nanos) {
    estimator.measured(usage, cost);
    double standsFor = (double) (applied - appliedAtTiming);
    appliedAtTiming = applied;
    load += standsFor * cost;
    busyNanos += standsFor * (double) nanos;
    // Clipped, so that one pause of the thread does not pass for a change.
    typicalNanos += SMOOTHING * (Math.min((double) nanos, 8 * typicalNanos + 1) - typicalNanos);
    boolean sampling = cheap() && nanos < 2.5 * CHEAP_NANOS && applied >= timeAllUntil;
    nextTimed = applied + 1 + (sampling ? random.nextInt(MOST_SKIPPED) : 0);
  }

  /** Takes the time of work that belongs to no one tuple. */
  public void onOtherWork(long nanos) {
    busyNanos += (double) nanos;
  }

  /** Whether even a full queue of these tuples is worked off in a moment. */
  public boolean cheap() {
    return typicalNanos < CHEAP_NANOS;
  }

  public long typicalNanos() {
    return (long) typicalNanos;
  }

  public long applied() {
    return applied;
  }

  /** About how long it takes to apply so many tuples. */
  long millisFor(long tuples) {
    return (long) ((double) tuples * typicalNanos / 1e6);
  }

  /** About how many tuples it applies in so long. */
  public int tuplesIn(long millis) {
    return (int) ((double) millis * 1e6 / typicalNanos);
  }

  Totals totals() {
    return new Totals(applied, load, busyNanos);
  }

  void onNewInterval() {
    timeAllUntil = applied + TIMED_IN_EACH_INTERVAL;
  }
}
