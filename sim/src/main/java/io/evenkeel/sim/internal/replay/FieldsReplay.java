package io.evenkeel.sim.internal.replay;

import java.util.List;

/** Storm's fieldsGrouping, which hashes the list of the key's fields. */
final class FieldsReplay extends StrategyReplay {
  private final int tasks;

  FieldsReplay(int tasks) {
    super(TraceReplay.FIELDS, tasks);
    this.tasks = tasks;
  }

  @Override
  int taskOf(TracedKey key) {
    int hash = key.value.hashCode();
    return Math.floorMod(key.value instanceof List<?> ? hash : 31 + hash, tasks);
  }

  @Override
  StrategyResult.Step step(double load, double imbalance) {
    return new StrategyResult.Step(load, imbalance, false, 0, 0, 0);
  }
}
