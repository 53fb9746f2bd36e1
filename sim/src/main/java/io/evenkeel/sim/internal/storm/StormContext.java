package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.StormLimits;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/**
 * What all of Storm's parts in a run share.
 *
 * @param ackers picks the acker for the tree with this number
 * @param onTimeout hears of each tree that times out
 */
public record StormContext(
    StormLimits limits,
    VirtualClock clock,
    EventCounts counts,
    LongFunction<AckerExecutor> ackers,
    Consumer<TupleTree> onTimeout) {}
