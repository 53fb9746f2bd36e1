/** Runs a user's keyed bolt on the protocol's task machine. */
@NullMarked
package io.evenkeel.bridge.internal.keyed;

import org.jspecify.annotations.NullMarked;
