package io.evenkeel.sim.internal.replay;

import io.evenkeel.planner.internal.split.WaterLevel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** One way of routing a trace, and the record of how it fares. */
abstract class StrategyReplay {
  private final String name;
  private final List<StrategyResult.Step> steps = new ArrayList<>();
  private final double[] totals;

  StrategyReplay(String name, int tasks) {
    this.name = name;
    totals = new double[tasks];
  }

  abstract int taskOf(TracedKey key);

  /** The tasks that a key is split over; none if it is whole. */
  List<Integer> partsOf(TracedKey key) {
    return List.of();
  }

  abstract StrategyResult.Step step(double load, double imbalance);

  /** Scores the interval whose loads are in the given slot of the keys' windows. */
  final void score(Collection<TracedKey> keys, int slot) {
    double[] whole = new double[totals.length];
    List<WaterLevel.Flow> split = new ArrayList<>();
    for (TracedKey key : keys) {
      if (key.loads[slot] > 0) {
        List<Integer> parts = partsOf(key);
        if (parts.isEmpty()) {
          whole[taskOf(key)] += key.loads[slot];
        } else {
          split.add(new WaterLevel.Flow(key.loads[slot], parts));
        }
      }
    }
    double[] loads = new WaterLevel(whole, split).loads();
    Arrays.setAll(totals, task -> totals[task] + loads[task]);
    steps.add(step(Arrays.stream(loads).sum(), StrategyResult.imbalance(loads)));
  }

  /** Takes over another's record, before scoring an interval of its own. */
  final void continueFrom(StrategyReplay other) {
    steps.addAll(other.steps);
    System.arraycopy(other.totals, 0, totals, 0, totals.length);
  }

  final StrategyResult course() {
    return new StrategyResult(name, List.copyOf(steps), Arrays.stream(totals).boxed().toList());
  }
}
