package io.evenkeel.planner.internal.split;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.scaling.ScalingPlanner;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * {@link ScalingPlanner} for an operator whose keys may be split. A task's share changes with their
 * number, so the plan also splits and joins keys.
 */
public final class SplitScaling {
  private SplitScaling() {}

  /** As {@link ScalingPlanner#plan}. */
  public static Plan plan(
      Routing routing, List<LoadReport> reports, int firstNew, int target, double tolerance) {
    double total = reports.stream().mapToDouble(LoadReport::expectedLoad).sum();
    if (total == 0 || reports.size() < routing.tasks()) {
      // Nothing says which keys are hot. The last batch takes the leaving tasks out of each split.
      return ScalingPlanner.plan(
          routing,
          without(reports, routing.splits().stream().map(Split::key).collect(Collectors.toSet())),
          firstNew,
          target,
          tolerance);
    }
    double share = total / target;
    HotKeys keys = HotKeys.reported(reports, routing, share);
    List<HotKey> hot = target == 1 ? List.of() : keys.wanted(share, 0, tolerance);
    List<LoadReport> whole = without(reports, HotKeys.names(hot));
    Plan moves = ScalingPlanner.plan(routing, whole, firstNew, target, tolerance);
    if (hot.isEmpty() && routing.splits().isEmpty()) {
      return moves;
    }
    double[] before =
        ScalingPlanner.loads(routing, without(reports, HotKeys.names(keys.split())), target);
    double[] after =
        PlannedMoves.loadsAfter(
            moves, ScalingPlanner.loads(routing, whole, target), KeyVector::cost);
    Spread spread =
        Spread.chosen(
            Arrays.copyOf(after, target), PlannedMoves.ownersAfter(moves, hot), share, tolerance);
    double imbalance = spread.highest() / share;
    return new Plan(
        moves.keys(),
        moves.vectors(),
        moves.buckets(),
        Spread.asItIs(before, keys.split()).highest() * routing.tasks() / total,
        imbalance,
        imbalance <= 1 + tolerance,
        moves.tableSize(),
        moves.tooHot(),
        spread.changes(routing.splits()));
  }

  /** The keys keep their state, and cost nothing. */
  private static List<LoadReport> without(List<LoadReport> reports, Set<Key> keys) {
    return reports.stream()
        .map(
            report ->
                new LoadReport(
                    report.task(),
                    report.activity(),
                    report.variance(),
                    report.named().stream()
                        .map(
                            load ->
                                keys.contains(load.key())
                                    ? new KeyLoad(
                                        load.key(), load.bucket(), load.home(), 0, load.state())
                                    : load)
                        .toList(),
                    report.vectors(),
                    report.buckets(),
                    report.passing(),
                    report.basis()))
        .toList();
  }
}
