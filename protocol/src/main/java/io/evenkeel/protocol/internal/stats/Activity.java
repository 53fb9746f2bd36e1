package io.evenkeel.protocol.internal.stats;

/**
 * What a task really did in an interval.
 *
 * @param load the cost of the tuples that it applied
 * @param busy the share of the interval that it spent on them, from 0 to 1
 */
public record Activity(long interval, long tuples, double load, double busy) {}
