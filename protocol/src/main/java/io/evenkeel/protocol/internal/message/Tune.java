package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.stats.Algorithm;

/** A user has changed the algorithm, and with it how tasks smooth their keys' costs. */
public record Tune(Algorithm algorithm) implements ToWorker, Order {}
