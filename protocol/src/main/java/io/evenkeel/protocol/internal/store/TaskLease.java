package io.evenkeel.protocol.internal.store;

/**
 * The right to write one task's keys.
 *
 * @param run the submission of the topology
 * @param submitted when that was submitted, which orders submissions
 * @param holder differs for each start of the task
 */
public record TaskLease(String run, long submitted, int task, long holder) {}
