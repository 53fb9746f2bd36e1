/** Runs the protocol once on made-up keys, so that its first real run is not a slow one. */
@NullMarked
package io.evenkeel.protocol.internal.rehearsal;

import org.jspecify.annotations.NullMarked;
