package io.evenkeel.protocol.internal.message;

/**
 * A coordinator's message with its incarnation.
 *
 * @param term grows with each start of the operator's coordinator; workers obey the newest only
 */
public record CoordinatorDirective(long term, ToWorker message) {}
