/** Exactly once in Storm: its settings, tuples' ids, and the output that waits for the store. */
@NullMarked
package io.evenkeel.bridge.internal.once;

import org.jspecify.annotations.NullMarked;
