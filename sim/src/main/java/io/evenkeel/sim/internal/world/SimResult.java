package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.scenario.EventCounts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a run went.
 *
 * @param timeline the faults and the protocol's steps, up to the violation if there is one
 */
public record SimResult(
    @Nullable Violation violation, EventCounts counts, String traceHash, List<String> timeline) {}
