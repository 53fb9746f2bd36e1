package io.evenkeel.sim.internal.replay;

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

  abstract StrategyResult.Step step(double load, double imbalance);

  /** Scores the interval whose loads are in the given slot of the keys' windows. */
  final void score(Collection<TracedKey> keys, int slot) {
    double[] loads = new double[totals.length];
    for (TracedKey key : keys) {
      if (key.loads[slot] > 0) {
        loads[taskOf(key)] += key.loads[slot];
      }
    }
    Arrays.setAll(totals, task -> totals[task] + loads[task]);
    steps.add(step(Arrays.stream(loads).sum(), StrategyResult.imbalance(loads)));
  }

  final StrategyResult course() {
    return new StrategyResult(name, List.copyOf(steps), Arrays.stream(totals).boxed().toList());
  }
}
