/** The estimate of the next interval's load, and of what a plan would gain. */
@NullMarked
package io.evenkeel.planner.internal.forecast;

import org.jspecify.annotations.NullMarked;
