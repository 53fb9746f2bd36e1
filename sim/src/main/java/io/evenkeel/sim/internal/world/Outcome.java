package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.scenario.Counts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a run went.
 *
 * @param timeline the faults and the protocol's steps, up to the violation if there is one
 */
public record Outcome(
    @Nullable Violation violation, Counts counts, String traceHash, List<String> timeline) {}
