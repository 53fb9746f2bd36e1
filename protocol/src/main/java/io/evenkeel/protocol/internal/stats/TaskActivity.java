package io.evenkeel.protocol.internal.stats;

/**
 * What a task really did in an interval.
 *
 * @param load the cost of the tuples that it applied
 * @param busy the share of the interval that it spent on them, from 0 to 1
 * @param queuedBefore with {@code squares}, only workers of protocol 1 give it, and nothing is
 *     planned on it
 * @param queued the tuples that waited for it at the end
 */
public record TaskActivity(
    long interval,
    long tuples,
    double load,
    double busy,
    int queuedBefore,
    int queued,
    double squares) {

  public TaskActivity(long interval, long tuples, double load, double busy) {
    this(interval, tuples, load, busy, 0, 0, 0);
  }
}
