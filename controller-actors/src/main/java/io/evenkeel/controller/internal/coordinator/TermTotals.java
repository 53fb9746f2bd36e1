package io.evenkeel.controller.internal.coordinator;

/**
 * What has been counted since an operator's coordinator started. It is not journalled: to
 * Prometheus a successor is a counter's reset.
 *
 * @param pauses from the order to pause until the outcome was journalled
 * @param migrations from the start of the copy until the same
 */
public record TermTotals(long tuples, DurationCounts pauses, DurationCounts migrations) {}
