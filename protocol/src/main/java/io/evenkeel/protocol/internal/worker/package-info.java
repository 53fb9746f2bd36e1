/** The worker's and the sender's side of the protocol, as plain state machines. */
@NullMarked
package io.evenkeel.protocol.internal.worker;

import org.jspecify.annotations.NullMarked;
