package io.evenkeel.sim.internal.replay;

import java.util.List;

/** Storm's fieldsGrouping, which hashes the list of the key's fields. */
final class FieldsLane extends Lane {
  private final int tasks;

  FieldsLane(int tasks) {
    super(Replay.FIELDS, tasks);
    this.tasks = tasks;
  }

  @Override
  int taskOf(TracedKey key) {
    int hash = key.value.hashCode();
    return Math.floorMod(key.value instanceof List<?> ? hash : 31 + hash, tasks);
  }

  @Override
  Course.Step step(double imbalance) {
    return new Course.Step(imbalance, false, 0, 0);
  }
}
