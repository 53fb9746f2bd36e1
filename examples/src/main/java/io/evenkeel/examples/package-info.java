/** Topologies written on the public API alone. */
@NullMarked
package io.evenkeel.examples;

import org.jspecify.annotations.NullMarked;
