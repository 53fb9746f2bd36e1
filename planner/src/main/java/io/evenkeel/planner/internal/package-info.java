/** From the tasks' reports to a plan, and whether the plan is worth running. */
@NullMarked
package io.evenkeel.planner.internal;

import org.jspecify.annotations.NullMarked;
