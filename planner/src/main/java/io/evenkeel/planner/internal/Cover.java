package io.evenkeel.planner.internal;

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
record Cover(List<Share> shares, double price, double missing) {
  static final Comparator<Cover> BEST_FIRST =
      Comparator.comparingDouble(Cover::missing).thenComparingDouble(Cover::price);

  private static final long INDEX_MASK = (1L << 28) - 1;

  /** The part of λ that every unit pays, so that of units that are free the heavy ones go first. */
  private static final double TIE_BREAK = 1e-3;

  /**
   * Takes units in order of price per cost while they leave a gap. Each unit that would close the
   * gap is instead noted as a way to finish, and the cheapest of those ways wins.
   */
  static Cover of(List<Share> units, double excess, double entryPrice) {
    List<Share> taken = new ArrayList<>();
    double gap = excess;
    double paid = 0;
    double bestPrice = Double.POSITIVE_INFINITY;
    int bestPrefix = 0;
    @Nullable Share bestCloser = null;
    for (long ranked : byPricePerCost(units, entryPrice)) {
      Share share = units.get((int) (ranked & INDEX_MASK));
      double cost = share.lot().cost;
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
      return new Cover(taken, paid, gap);
    }
    List<Share> chosen = new ArrayList<>(taken.subList(0, bestPrefix));
    chosen.add(bestCloser);
    return pruned(chosen, excess, entryPrice);
  }

  /** The closing unit may overshoot, and make some of those taken before it needless. */
  private static Cover pruned(List<Share> chosen, double excess, double entryPrice) {
    double spare = chosen.stream().mapToDouble(Share::cost).sum() - excess;
    List<Share> kept = new ArrayList<>();
    double price = 0;
    for (int i = chosen.size() - 1; i >= 0; i--) {
      Share share = chosen.get(i);
      int needless = (int) Math.max(0, Math.min(share.count(), spare / share.lot().cost));
      spare -= needless * share.lot().cost;
      if (needless < share.count()) {
        kept.add(share.only(share.count() - needless));
        price += (share.count() - needless) * price(share, entryPrice);
      }
    }
    return new Cover(kept, price, 0);
  }

  /** Each unit's index below the leading bits of its ratio, which sorts without boxing. */
  private static long[] byPricePerCost(List<Share> units, double entryPrice) {
    long[] order = new long[units.size()];
    for (int i = 0; i < order.length; i++) {
      double ratio = price(units.get(i), entryPrice) / units.get(i).lot().cost;
      order[i] = (Double.doubleToLongBits(ratio) & ~INDEX_MASK) | i;
    }
    Arrays.sort(order);
    return order;
  }

  /** State is paid once: a unit that has moved already moves on for nothing. */
  private static double price(Share share, double entryPrice) {
    Lot lot = share.lot();
    int entries = lot.pinned != null ? lot.pinned.size() : share.task() == lot.home ? 1 : 0;
    return (share.task() == lot.task ? lot.state : 0) + entryPrice * (entries + TIE_BREAK);
  }
}
