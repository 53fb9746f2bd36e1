/** The controller's actors and the node that hosts them. */
@NullMarked
package io.evenkeel.controller.internal;

import org.jspecify.annotations.NullMarked;
