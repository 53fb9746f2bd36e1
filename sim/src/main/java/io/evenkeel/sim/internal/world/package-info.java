/** The simulated workers, network and controller nodes, and the faults that strike them. */
@NullMarked
package io.evenkeel.sim.internal.world;

import org.jspecify.annotations.NullMarked;
