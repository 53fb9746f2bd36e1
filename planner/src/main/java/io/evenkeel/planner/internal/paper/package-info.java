/** The paper's algorithms, and the baseline that it compares them with. */
@NullMarked
package io.evenkeel.planner.internal.paper;

import org.jspecify.annotations.NullMarked;
