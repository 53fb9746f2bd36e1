package io.evenkeel.planner.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The paper's phases II and III: take candidates off the overloaded tasks, then place them by
 * Least-Load Fit Decreasing. It ends because Adjust only ever exchanges a key for lighter ones.
 */
final class Llfd {
  private final Placement placement;
  private final Ranking ranking;
  private final double limit;

  /** The paper's C, heaviest first, with the number of each lot's units in it. */
  private final TreeMap<Lot, Integer> candidates =
      new TreeMap<>(
          Comparator.<Lot>comparingDouble(lot -> -lot.cost).thenComparingInt(lot -> lot.id));

  Llfd(Placement placement, Ranking ranking, double limit) {
    this.placement = placement;
    this.ranking = ranking;
    this.limit = limit;
  }

  void takeFromOverloaded() {
    for (int task = 0; task < placement.problem.tasks; task++) {
      disassociate(ranking.cover(placement, task, excess(task), Double.POSITIVE_INFINITY));
    }
  }

  void takeAll() {
    for (int task = 0; task < placement.problem.tasks; task++) {
      disassociate(
          placement.problem.lots(task).stream()
              .map(lot -> new Share(lot, lot.task, lot.count))
              .toList());
    }
  }

  void assign() {
    while (!candidates.isEmpty()) {
      Map.Entry<Lot, Integer> next = candidates.pollFirstEntry();
      for (int left = next.getValue(); left > 0; ) {
        left -= placeSome(next.getKey(), left);
      }
    }
  }

  /** Places at least one unit, and says how many. */
  private int placeSome(Lot lot, int left) {
    int least = placement.loads.leastLoaded();
    int portion = placement.problem.portion(lot, left);
    int fitting = placement.fitting(lot, least, portion, limit);
    if (fitting > 0) {
      placement.put(lot, least, fitting);
      return fitting;
    }
    for (int task : placement.loads.tasksByLoad()) {
      if (adjust(lot, task)) {
        placement.put(lot, task, 1);
        return 1;
      }
    }
    // The paper has no case for a key that fits nowhere.
    placement.put(lot, least, portion);
    return portion;
  }

  /** Makes room for one unit by turning lighter keys into candidates, if that is enough. */
  private boolean adjust(Lot lot, int task) {
    List<Share> exchangeable = ranking.cover(placement, task, excess(task) + lot.cost, lot.cost);
    disassociate(exchangeable);
    return !exchangeable.isEmpty();
  }

  private double excess(int task) {
    return placement.load(task) - limit * Problem.ROUNDING;
  }

  private void disassociate(List<Share> shares) {
    for (Share share : shares) {
      placement.take(share);
      candidates.merge(share.lot(), share.count(), Integer::sum);
    }
  }
}
