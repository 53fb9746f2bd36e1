/** A state store as the command shows it. */
@NullMarked
package io.evenkeel.bridge.internal.inspect;

import org.jspecify.annotations.NullMarked;
