/** The default codec, which turns a key's state into bytes faithfully or refuses it. */
@NullMarked
package io.evenkeel.bridge.internal.codec;

import org.jspecify.annotations.NullMarked;
