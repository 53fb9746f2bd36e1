/** The wrappers that make any spout or bolt a sender. */
@NullMarked
package io.evenkeel.bridge.internal.sender;

import org.jspecify.annotations.NullMarked;
