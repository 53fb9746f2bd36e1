/** Runs real actors on one thread, in virtual time, over a journal in memory. */
@NullMarked
package io.evenkeel.sim.internal.engine;

import org.jspecify.annotations.NullMarked;
