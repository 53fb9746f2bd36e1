/** The byte-level encoding that keys, packed statistics and shipped state share. */
@NullMarked
package io.evenkeel.protocol.internal.bytes;

import org.jspecify.annotations.NullMarked;
