/** Measures a task's keys, and reports them. */
@NullMarked
package io.evenkeel.protocol.internal.task.metering;

import org.jspecify.annotations.NullMarked;
