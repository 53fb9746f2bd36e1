/** What all the controller's packages share. */
@NullMarked
package io.evenkeel.controller.internal;

import org.jspecify.annotations.NullMarked;
