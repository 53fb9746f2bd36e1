package io.evenkeel.sim.internal.snapshot;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The state that any balanced plan must move.
 *
 * <p>Each overloaded task has to shed its excess, and could do no better than with fractions of its
 * cheapest keys. Where each move takes a table entry, charging for entries and refunding a full
 * table gives further bounds (a Lagrangian relaxation), of which the highest counts.
 */
final class MovedStateBound {
  private static final int HIGHEST_ENTRY_PRICE = 2048;

  private final KeySnapshot snapshot;
  private final SplittableRandom pivots = new SplittableRandom(0);

  private MovedStateBound(KeySnapshot snapshot) {
    this.snapshot = snapshot;
  }

  static double of(KeySnapshot snapshot, double tolerance, int maxTableSize) {
    double[] loads = snapshot.loads(snapshot.owners);
    double mean = Arrays.stream(loads).sum() / loads.length;
    double limit = Math.max((1 + tolerance) * mean, snapshot.heaviest());
    int highestPrice = snapshot.everyMoveNeedsAnEntry() ? HIGHEST_ENTRY_PRICE : 0;
    MovedStateBound bound = new MovedStateBound(snapshot);
    double best = 0;
    for (int price = 0; price <= highestPrice; price = Math.max(1, 2 * price)) {
      double total = -(double) price * maxTableSize;
      for (int task = 0; task < loads.length; task++) {
        total += loads[task] > limit ? bound.shed(task, loads[task] - limit, price) : 0;
      }
      best = Math.max(best, total);
    }
    return best;
  }

  /** A fractional knapsack, by selection and not by sorting, which keeps it linear. */
  private double shed(int task, double excess, double entryPrice) {
    int[] keys =
        snapshot
            .keysOf
            .get(task)
            .intStream()
            .filter(i -> snapshot.costs.getDouble(i) > 0)
            .toArray();
    double left = excess;
    double paid = 0;
    int from = 0;
    int to = keys.length;
    while (from < to && left > 0) {
      double pivot = ratio(keys[pivots.nextInt(from, to)], entryPrice);
      int cheaperEnd = from;
      int dearerStart = to;
      double cheaperCost = 0;
      double cheaperPrice = 0;
      double equalCost = 0;
      for (int i = from; i < dearerStart; ) {
        double ratio = ratio(keys[i], entryPrice);
        if (ratio > pivot) {
          IntArrays.swap(keys, i, --dearerStart);
        } else if (ratio < pivot) {
          cheaperCost += snapshot.costs.getDouble(keys[i]);
          cheaperPrice += snapshot.states.getDouble(keys[i]) + entryPrice;
          IntArrays.swap(keys, i++, cheaperEnd++);
        } else {
          equalCost += snapshot.costs.getDouble(keys[i++]);
        }
      }
      if (cheaperCost >= left) {
        to = cheaperEnd;
      } else {
        paid += cheaperPrice + pivot * Math.min(equalCost, left - cheaperCost);
        left -= cheaperCost + equalCost;
        from = dearerStart;
      }
    }
    return paid;
  }

  private double ratio(int key, double entryPrice) {
    return (snapshot.states.getDouble(key) + entryPrice) / snapshot.costs.getDouble(key);
  }
}
