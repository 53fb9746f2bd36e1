/**
 * Evenkeel for Storm topologies: write a {@link io.evenkeel.bridge.KeyedBolt} and add it with a
 * {@link io.evenkeel.bridge.BalancedTopologyBuilder}. Only this package is public API.
 */
@NullMarked
package io.evenkeel.bridge;

import org.jspecify.annotations.NullMarked;
