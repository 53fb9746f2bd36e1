/** Runs scenarios, and explains the runs that break a promise. */
@NullMarked
package io.evenkeel.sim.internal.run;

import org.jspecify.annotations.NullMarked;
