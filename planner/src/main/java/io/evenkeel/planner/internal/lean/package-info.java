/** The default planner, which looks for the plan that moves the least state. */
@NullMarked
package io.evenkeel.planner.internal.lean;

import org.jspecify.annotations.NullMarked;
