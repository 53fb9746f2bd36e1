/** Plans for a change in the number of active tasks. */
@NullMarked
package io.evenkeel.planner.internal.scaling;

import org.jspecify.annotations.NullMarked;
