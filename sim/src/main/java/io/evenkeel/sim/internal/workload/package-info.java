/** The paper's synthetic stream: Zipf keys whose frequencies drift. */
@NullMarked
package io.evenkeel.sim.internal.workload;

import org.jspecify.annotations.NullMarked;
