package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.routing.KeyMove;

/** A move of one key, with what it shifts. */
public record PlannedKey(KeyMove move, double cost, double state) {}
