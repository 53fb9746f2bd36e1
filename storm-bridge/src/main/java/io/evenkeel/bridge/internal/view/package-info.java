/** Keeps the bridge out of what users' components see in their contexts and hooks. */
@NullMarked
package io.evenkeel.bridge.internal.view;

import org.jspecify.annotations.NullMarked;
