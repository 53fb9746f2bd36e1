/** Storm's windows, kept for each shard so that they can move. */
@NullMarked
package io.evenkeel.bridge.internal.window;

import org.jspecify.annotations.NullMarked;
