package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.stats.Algorithm;

/** A user has changed the algorithm, and with it how tasks smooth their keys' costs. */
public record UseAlgorithm(Algorithm algorithm) implements ToWorker, Instruction {}
