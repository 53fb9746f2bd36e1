/** A task's side of its store: restoring keys, and writing the changed ones. */
@NullMarked
package io.evenkeel.protocol.internal.task.checkpoint;

import org.jspecify.annotations.NullMarked;
