package io.evenkeel.planner.internal.lean;

import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.MovableGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cheap set of a task's units whose costs add up to its excess: a covering knapsack.
 *
 * @param price the state that they move, plus λ for each table entry that they need
 * @param missing the part of the excess that they leave
 */
record CheapestCover(List<GroupPortion> shares, double price, double missing) {
  static final Comparator<CheapestCover> BEST_FIRST =
      Comparator.comparingDouble(CheapestCover::missing).thenComparingDouble(CheapestCover::price);

  private static final long INDEX_MASK = (1L << 28) - 1;

  /** The part of λ that every unit pays, so that of units that are free the heavy ones go first. */
  private static final double TIE_BREAK = 1e-3;

  /**
   * Takes units in order of price per cost while they leave a gap. Each unit that would close the
   * gap is instead noted as a way to finish, and the cheapest of those ways wins.
   */
  static CheapestCover of(List<GroupPortion> units, double excess, double entryPrice) {
    List<GroupPortion> taken = new ArrayList<>();
    double gap = excess;
    double paid = 0;
    double bestPrice = Double.POSITIVE_INFINITY;
    int bestPrefix = 0;
    @Nullable GroupPortion bestCloser = null;
    for (long ranked : byPricePerCost(units, entryPrice)) {
      GroupPortion share = units.get((int) (ranked & INDEX_MASK));
      double cost = share.group().cost;
      double price = price(share, entryPrice);
      if (paid + gap / cost * price >= bestPrice) {
        break;
      }
      int closing = (int) Math.max(1, Math.ceil(gap / cost));
      int count = Math.min(share.count(), closing - 1);
      if (closing <= share.count() && paid + closing * price < bestPrice) {
        bestPrice = paid + closing * price;
        bestPrefix = taken.size();
        bestCloser = share.only(closing);
      }
      if (count > 0) {
        taken.add(share.only(count));
        gap -= count * cost;
        paid += count * price;
      }
    }
    if (bestCloser == null) {
      return new CheapestCover(taken, paid, gap);
    }
    List<GroupPortion> chosen = new ArrayList<>(taken.subList(0, bestPrefix));
    chosen.add(bestCloser);
    return pruned(chosen, excess, entryPrice);
  }

  /** The closing unit may overshoot, and make some of those taken before it needless. */
  private static CheapestCover pruned(List<GroupPortion> chosen, double excess, double entryPrice) {
    double spare = chosen.stream().mapToDouble(GroupPortion::cost).sum() - excess;
    List<GroupPortion> kept = new ArrayList<>();
    double price = 0;
    for (int i = chosen.size() - 1; i >= 0; i--) {
      GroupPortion share = chosen.get(i);
      int needless = (int) Math.max(0, Math.min(share.count(), spare / share.group().cost));
      spare -= needless * share.group().cost;
      if (needless < share.count()) {
        kept.add(share.only(share.count() - needless));
        price += (share.count() - needless) * price(share, entryPrice);
      }
    }
    return new CheapestCover(kept, price, 0);
  }

  /** Each unit's index below the leading bits of its ratio, which sorts without boxing. */
  private static long[] byPricePerCost(List<GroupPortion> units, double entryPrice) {
    long[] order = new long[units.size()];
    for (int i = 0; i < order.length; i++) {
      double ratio = price(units.get(i), entryPrice) / units.get(i).group().cost;
      order[i] = (Double.doubleToLongBits(ratio) & ~INDEX_MASK) | i;
    }
    Arrays.sort(order);
    return order;
  }

  /** State is paid once: a unit that has moved already moves on for nothing. */
  private static double price(GroupPortion share, double entryPrice) {
    MovableGroup group = share.group();
    int entries = group.pinned != null ? group.pinned.size() : share.task() == group.home ? 1 : 0;
    return (share.task() == group.task ? group.state : 0) + entryPrice * (entries + TIE_BREAK);
  }
}
