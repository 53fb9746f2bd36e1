package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.ViolationRecorder;
import io.evenkeel.sim.internal.engine.EventTrace;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;

/** What all parts of a run share. */
record SimContext(
    ScenarioSetup setup,
    VirtualClock clock,
    EventTrace trace,
    ViolationRecorder verdict,
    EventCounts counts,
    StepNotifier moments) {}
