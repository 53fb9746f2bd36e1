/** The protocol's promises as invariants. */
@NullMarked
package io.evenkeel.sim.internal.check;

import org.jspecify.annotations.NullMarked;
