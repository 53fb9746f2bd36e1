package io.evenkeel.planner.internal.paper;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.planner.internal.model.Placement;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The paper's phases II and III: take candidates off the overloaded tasks, then place them by
 * Least-Load Fit Decreasing. It ends because Adjust only ever exchanges a key for lighter ones.
 */
public final class LeastLoadFit {
  private final Placement placement;
  private final KeyRanking ranking;
  private final double limit;

  /** The paper's C, heaviest first, with the number of each lot's units in it. */
  private final TreeMap<MovableGroup, Integer> candidates =
      new TreeMap<>(
          Comparator.<MovableGroup>comparingDouble(group -> -group.cost)
              .thenComparingInt(group -> group.id));

  public LeastLoadFit(Placement placement, KeyRanking ranking, double limit) {
    this.placement = placement;
    this.ranking = ranking;
    this.limit = limit;
  }

  void takeFromOverloaded() {
    for (int task = 0; task < placement.problem.tasks; task++) {
      disassociate(ranking.cover(placement, task, excess(task), Double.POSITIVE_INFINITY));
    }
  }

  public void takeAll() {
    for (int task = 0; task < placement.problem.tasks; task++) {
      disassociate(
          placement.problem.lots(task).stream()
              .map(group -> new GroupPortion(group, group.task, group.count))
              .toList());
    }
  }

  public void assign() {
    while (!candidates.isEmpty()) {
      Map.Entry<MovableGroup, Integer> next = candidates.pollFirstEntry();
      for (int left = next.getValue(); left > 0; ) {
        left -= placeSome(next.getKey(), left);
      }
    }
  }

  /** Places at least one unit, and says how many. */
  private int placeSome(MovableGroup group, int left) {
    int least = placement.loads.leastLoaded();
    int portion = placement.problem.portion(group, left);
    int fitting = placement.fitting(group, least, portion, limit);
    if (fitting > 0) {
      placement.put(group, least, fitting);
      return fitting;
    }
    for (int task : placement.loads.ascending()) {
      if (adjust(group, task)) {
        placement.put(group, task, 1);
        return 1;
      }
    }
    // The paper has no case for a key that fits nowhere.
    placement.put(group, least, portion);
    return portion;
  }

  /** Makes room for one unit by turning lighter keys into candidates, if that is enough. */
  private boolean adjust(MovableGroup group, int task) {
    List<GroupPortion> exchangeable =
        ranking.cover(placement, task, excess(task) + group.cost, group.cost);
    disassociate(exchangeable);
    return !exchangeable.isEmpty();
  }

  private double excess(int task) {
    return placement.load(task) - limit * BalancingProblem.ROUNDING;
  }

  private void disassociate(List<GroupPortion> shares) {
    for (GroupPortion share : shares) {
      placement.take(share);
      candidates.merge(share.group(), share.count(), Integer::sum);
    }
  }
}
