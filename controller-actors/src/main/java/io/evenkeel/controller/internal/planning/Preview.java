package io.evenkeel.controller.internal.planning;

import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a plan would do. State is in bytes.
 *
 * @param keys the keys that it moves one by one; those of its buckets go along as well
 * @param movedKeys all keys that would move; null from a node of an earlier release
 * @param splitKeys the keys that it splits or spreads anew
 */
public record Preview(
    double imbalanceBefore,
    double imbalance,
    boolean balanced,
    long keys,
    int buckets,
    long movedState,
    long totalState,
    int tableSize,
    @Nullable Long movedKeys,
    int splitKeys,
    int joinedKeys)
    implements CborMessage {

  public static Preview of(Plan plan, List<LoadReport> reports) {
    double moved =
        plan.keys().stream().mapToDouble(PlannedKey::state).sum()
            + plan.buckets().stream().mapToDouble(PlannedBucket::state).sum()
            + plan.vectors().stream().mapToDouble(alike -> alike.state() * alike.count()).sum();
    long single = plan.keys().size() + plan.vectors().stream().mapToLong(KeyVector::count).sum();
    int joined = (int) plan.splits().stream().filter(split -> split.parts().isEmpty()).count();
    return new Preview(
        plan.imbalanceBefore(),
        plan.imbalance(),
        plan.balanced(),
        single,
        plan.buckets().size(),
        Math.round(moved),
        Math.round(reports.stream().mapToDouble(LoadReport::state).sum()),
        plan.tableSize(),
        single + Math.round(keysInBuckets(plan, reports)),
        plan.splits().size() - joined,
        joined);
  }

  /**
   * Reports count a task's unnamed keys, but not by bucket. The hash spreads keys evenly, so each
   * bucket that has any is taken to have the same number.
   */
  private static double keysInBuckets(Plan plan, List<LoadReport> reports) {
    Set<Integer> moving =
        plan.buckets().stream().map(one -> one.move().bucket()).collect(Collectors.toSet());
    Set<Key> counted =
        plan.keys().stream().map(one -> one.move().key()).collect(Collectors.toSet());
    double keys = 0;
    for (LoadReport report : reports) {
      keys +=
          (double)
              report.named().stream()
                  .filter(named -> named.home() == report.task() && moving.contains(named.bucket()))
                  .filter(named -> !counted.contains(named.key()))
                  .count();
      long atHome =
          report.passing().keys()
              + report.vectors().stream()
                  .filter(vector -> vector.home() == report.task())
                  .mapToLong(KeyVector::count)
                  .sum();
      long leaving = report.buckets().stream().filter(one -> moving.contains(one.bucket())).count();
      keys += (double) atHome * (double) leaving / Math.max(1, report.buckets().size());
    }
    return keys;
  }
}
