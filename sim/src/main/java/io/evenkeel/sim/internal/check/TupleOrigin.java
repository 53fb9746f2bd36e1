package io.evenkeel.sim.internal.check;

/**
 * What a tuple carries in a scenario with exactly once.
 *
 * @param record the source's record that it stems from, which only the oracle reads
 * @param id by which a task knows a replay
 * @param count in an operator's output, how many tuples its key's owners had applied; 0 from a
 *     helper or a spout
 */
public record TupleOrigin(long record, long id, long count) {}
