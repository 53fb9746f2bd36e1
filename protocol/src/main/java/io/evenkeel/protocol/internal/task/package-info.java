/** The task's state machine. The packages below it hold its parts. */
@NullMarked
package io.evenkeel.protocol.internal.task;

import org.jspecify.annotations.NullMarked;
