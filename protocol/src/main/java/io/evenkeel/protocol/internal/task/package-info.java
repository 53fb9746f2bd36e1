/** The task's side of the protocol: its keys, their statistics, and shipping their state. */
@NullMarked
package io.evenkeel.protocol.internal.task;

import org.jspecify.annotations.NullMarked;
