package io.evenkeel.sim.internal.scenario;

/**
 * How long things may take until the first fault, in milliseconds. 0 means no bound.
 *
 * @param stall an executor takes no input because of a migration
 * @param pause a tuple of a moving key waits
 * @param migration from a batch's beginning to its commit
 */
public record ProgressBounds(long stall, long pause, long migration) {}
