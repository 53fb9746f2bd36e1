package io.evenkeel.controller.internal.planning;

import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;

/**
 * What a plan would do. State is in bytes.
 *
 * @param keys the keys that it moves one by one; those of its buckets go along as well
 */
public record Preview(
    double imbalanceBefore,
    double imbalance,
    boolean balanced,
    long keys,
    int buckets,
    long movedState,
    long totalState,
    int tableSize)
    implements CborMessage {

  public static Preview of(Plan plan, List<LoadReport> reports) {
    double moved =
        plan.keys().stream().mapToDouble(PlannedKey::state).sum()
            + plan.buckets().stream().mapToDouble(PlannedBucket::state).sum()
            + plan.vectors().stream().mapToDouble(alike -> alike.state() * alike.count()).sum();
    return new Preview(
        plan.imbalanceBefore(),
        plan.imbalance(),
        plan.balanced(),
        plan.keys().size() + plan.vectors().stream().mapToLong(KeyVector::count).sum(),
        plan.buckets().size(),
        Math.round(moved),
        Math.round(reports.stream().mapToDouble(LoadReport::state).sum()),
        plan.tableSize());
  }
}
