/** The actor that owns one operator's routing, and its view of the workers. */
@NullMarked
package io.evenkeel.controller.internal.coordinator;

import org.jspecify.annotations.NullMarked;
