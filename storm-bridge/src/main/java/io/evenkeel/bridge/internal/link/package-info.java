/** A worker's connection to the controller. */
@NullMarked
package io.evenkeel.bridge.internal.link;

import org.jspecify.annotations.NullMarked;
