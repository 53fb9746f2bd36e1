/** One member of the controller's Akka cluster. */
@NullMarked
package io.evenkeel.controller.internal.node;

import org.jspecify.annotations.NullMarked;
