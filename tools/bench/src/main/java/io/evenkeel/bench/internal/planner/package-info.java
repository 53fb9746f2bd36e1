/** Measures the planner's time and the quality of its plans. */
@NullMarked
package io.evenkeel.bench.internal.planner;

import org.jspecify.annotations.NullMarked;
