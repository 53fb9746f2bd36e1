package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.Objects;

/** An operator as its topology declares it. Tasks and senders are each numbered from 0. */
public record OperatorSpec(OperatorId id, int tasks, int senders, OperatorSettings settings) {
  private static final int MAX_SENDERS = 1 << 16;

  public OperatorSpec {
    if (tasks < 1 || tasks > Buckets.COUNT) {
      throw new IllegalArgumentException(
          id + " has " + tasks + " tasks, but must have from 1 to " + Buckets.COUNT);
    } else if (senders < 1 || senders > MAX_SENDERS) {
      throw new IllegalArgumentException(
          id + " has " + senders + " senders, but must have from 1 to " + MAX_SENDERS);
    }
  }

  /** How many tasks are active at first. Storm may have given fewer than the topology asked for. */
  public int firstActive() {
    return Math.min(tasks, Objects.requireNonNullElse(settings.activeTasks(), tasks));
  }

  public OperatorSpec with(Algorithm algorithm) {
    PlanSettings plan = settings.plan();
    PlanSettings tuned =
        new PlanSettings(
            algorithm, plan.tolerance(), plan.beta(), plan.maxTableSize(), plan.degree());
    return new OperatorSpec(id, tasks, senders, settings.with(tuned));
  }
}
