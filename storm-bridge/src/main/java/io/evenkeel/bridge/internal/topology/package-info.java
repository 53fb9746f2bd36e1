/** Turns a topology with keyed bolts into one that Storm can run. */
@NullMarked
package io.evenkeel.bridge.internal.topology;

import org.jspecify.annotations.NullMarked;
