/** What every algorithm works on: the reports as movable groups, a placement, a plan. */
@NullMarked
package io.evenkeel.planner.internal.model;

import org.jspecify.annotations.NullMarked;
