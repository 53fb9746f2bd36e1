/** A task's part in a migration: shipping and receiving state. */
@NullMarked
package io.evenkeel.protocol.internal.task.migration;

import org.jspecify.annotations.NullMarked;
