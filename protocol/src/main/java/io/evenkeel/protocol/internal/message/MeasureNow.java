package io.evenkeel.protocol.internal.message;

/**
 * Asks every task for a report ahead of its interval's end.
 *
 * @param round grows with each such request
 * @param periodMillis the report should be on about this much of the latest time
 */
public record MeasureNow(long round, long periodMillis) implements ToWorker, Instruction {}
