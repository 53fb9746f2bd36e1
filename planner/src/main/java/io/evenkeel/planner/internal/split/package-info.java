/** Plans for operators whose keys may be split. */
@NullMarked
package io.evenkeel.planner.internal.split;

import org.jspecify.annotations.NullMarked;
