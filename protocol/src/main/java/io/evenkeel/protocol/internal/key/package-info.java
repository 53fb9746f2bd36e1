/** Keys: which values are one key, their stable hash and their encoding. */
@NullMarked
package io.evenkeel.protocol.internal.key;

import org.jspecify.annotations.NullMarked;
