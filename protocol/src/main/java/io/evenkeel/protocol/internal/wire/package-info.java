/** Messages as bytes: CBOR, cut into frames that fit a WebSocket message and Akka's remoting. */
@NullMarked
package io.evenkeel.protocol.internal.wire;

import org.jspecify.annotations.NullMarked;
