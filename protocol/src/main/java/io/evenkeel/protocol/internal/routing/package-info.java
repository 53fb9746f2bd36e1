/** Which task owns a key, and the moves that change it. */
@NullMarked
package io.evenkeel.protocol.internal.routing;

import org.jspecify.annotations.NullMarked;
