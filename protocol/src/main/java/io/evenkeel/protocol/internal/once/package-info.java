/** Exactly once: the ids that each key remembers, and the logic that skips replays by them. */
@NullMarked
package io.evenkeel.protocol.internal.once;

import org.jspecify.annotations.NullMarked;
