package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.Verdict;
import io.evenkeel.sim.internal.engine.Clock;
import io.evenkeel.sim.internal.engine.Trace;
import io.evenkeel.sim.internal.scenario.Counts;
import io.evenkeel.sim.internal.scenario.Setup;

/** What all parts of a run share. */
record Stage(
    Setup setup, Clock clock, Trace trace, Verdict verdict, Counts counts, Moments moments) {}
