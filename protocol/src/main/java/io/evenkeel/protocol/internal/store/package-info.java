/** The task's side of the protocol: its keys, their statistics, and shipping their state. */
@NullMarked
package io.evenkeel.protocol.internal.store;

import org.jspecify.annotations.NullMarked;
