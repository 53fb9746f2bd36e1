/** Replays a trace of keys through the code that decides for a running topology. */
@NullMarked
package io.evenkeel.sim.internal.replay;

import org.jspecify.annotations.NullMarked;
