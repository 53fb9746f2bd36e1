/** One plan for a snapshot of an operator's keys, judged on their true costs. */
@NullMarked
package io.evenkeel.sim.internal.snapshot;

import org.jspecify.annotations.NullMarked;
