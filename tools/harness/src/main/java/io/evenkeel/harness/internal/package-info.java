/** Sets up the Storm cluster and the controller that measured runs take place on. */
@NullMarked
package io.evenkeel.harness.internal;

import org.jspecify.annotations.NullMarked;
