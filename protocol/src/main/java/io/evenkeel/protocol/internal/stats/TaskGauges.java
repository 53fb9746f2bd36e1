package io.evenkeel.protocol.internal.stats;

import org.jspecify.annotations.Nullable;

/**
 * How a task stands at the moment of a report. It is for people; nothing is planned on it.
 *
 * @param applied the tuples that it has applied since it started
 * @param backlog the tuples that wait for their turn
 * @param held the tuples that wait for a migration or for the store
 * @param storeLagMillis the age of its oldest unanswered write; null without a store
 */
public record TaskGauges(long applied, int backlog, int held, @Nullable Long storeLagMillis) {}
