/** Scenarios: their files, the shipped ones, and random ones. */
@NullMarked
package io.evenkeel.sim.internal.scenario;

import org.jspecify.annotations.NullMarked;
