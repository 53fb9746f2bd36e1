package io.evenkeel.bridge.internal.builder;

import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.protocol.internal.message.OperatorSettings;

/** What the user has asked for one bolt. */
public record BalancedBolt(OperatorSettings settings, StateOptions state) {}
