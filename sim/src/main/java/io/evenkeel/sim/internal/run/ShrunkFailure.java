package io.evenkeel.sim.internal.run;

import static java.util.Objects.requireNonNull;

import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.scenario.ScenarioCue;
import io.evenkeel.sim.internal.world.SimResult;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A run that went wrong, cut down to the cues that it takes to go wrong in that way. */
public record ShrunkFailure(Scenario scenario, Violation violation, List<String> timeline) {
  private static final int TIMELINE_LINES = 40;

  /**
   * Leaves out one cue after another, for as long as the same promise stays broken.
   *
   * @param runner runs a scenario under the seed of the failed run
   */
  public static ShrunkFailure shrink(
      Scenario scenario, SimResult failed, Function<Scenario, SimResult> runner) {
    Violation first = requireNonNull(failed.violation());
    ShrunkFailure smallest = new ShrunkFailure(scenario, first, failed.timeline());
    // An expectation is met or missed by the whole scenario.
    boolean shrunk = !first.name().equals(Violation.EXPECTATION);
    while (shrunk) {
      shrunk = false;
      for (int index = smallest.scenario.cues().size() - 1; index >= 0; index--) {
        List<ScenarioCue> fewer = new ArrayList<>(smallest.scenario.cues());
        fewer.remove(index);
        Scenario smaller = scenario.withCues(fewer);
        SimResult outcome = runner.apply(smaller);
        if (outcome.violation() != null && outcome.violation().name().equals(first.name())) {
          smallest = new ShrunkFailure(smaller, outcome.violation(), outcome.timeline());
          shrunk = true;
        }
      }
    }
    return smallest;
  }

  /** The timeline's end, and before that only the faults. */
  public List<String> shortTimeline() {
    int cut = Math.max(0, timeline.size() - TIMELINE_LINES);
    List<String> lines = new ArrayList<>();
    for (int index = 0; index < timeline.size(); index++) {
      if (index >= cut || timeline.get(index).contains(" FAULT ")) {
        lines.add(timeline.get(index));
      } else if (lines.isEmpty() || !lines.get(lines.size() - 1).equals("…")) {
        lines.add("…");
      }
    }
    return lines;
  }
}
