package io.evenkeel.protocol.internal.stats;

/**
 * What a task really did in an interval.
 *
 * @param load the cost of the tuples that it applied
 * @param busy the share of the interval that it spent on them, from 0 to 1
 * @param queuedBefore the tuples that waited for it when the interval began
 * @param queued those that waited when it ended
 * @param squares the sum of its tuples' squared costs: the load's variance, if they come at random
 */
public record TaskActivity(
    long interval,
    long tuples,
    double load,
    double busy,
    int queuedBefore,
    int queued,
    double squares) {
  private static final double ALWAYS_BUSY = 0.9;

  /** Of an interval's tuples. Storm's own work is not counted as busy, but shows in the queue. */
  private static final double LONG_QUEUE = 0.1;

  /** Of a task for which nothing waited. */
  public TaskActivity(long interval, long tuples, double load, double busy) {
    this(interval, tuples, load, busy, 0, 0, 0);
  }

  /** The tuples that were sent to it. */
  public long arrived() {
    return Math.max(0, tuples + queued - queuedBefore);
  }

  /** The cost of the tuples that were sent to it, if they are like those that it applied. */
  public double demand() {
    return tuples == 0 ? 0 : load * (double) arrived() / (double) tuples;
  }

  /** Whether it may have been sent more than it could take. */
  public boolean saturated() {
    return busy >= ALWAYS_BUSY || queued > LONG_QUEUE * (double) tuples + 1;
  }
}
