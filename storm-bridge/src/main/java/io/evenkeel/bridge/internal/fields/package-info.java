/** Runs an ordinary bolt, by giving each key or shard its own values for the named fields. */
@NullMarked
package io.evenkeel.bridge.internal.fields;

import org.jspecify.annotations.NullMarked;
