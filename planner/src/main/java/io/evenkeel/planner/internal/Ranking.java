package io.evenkeel.planner.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The paper's ψ: the order in which a task gives up its keys. One ranking serves many trials. */
final class Ranking {
  enum Priority {
    HIGHEST_COST,
    /** The paper's γ: cost^β / state. */
    MOST_COST_PER_STATE
  }

  private final Problem problem;
  private final Comparator<Lot> order;

  /** Filled on demand: a task that only receives is never sorted. */
  private final Map<Integer, List<Lot>> sorted = new HashMap<>();

  Ranking(Problem problem, Priority priority) {
    this.problem = problem;
    double[] rank = new double[problem.lotCount()];
    for (int task = 0; task < problem.tasks; task++) {
      for (Lot lot : problem.lots(task)) {
        // In logarithms, so that a large β cannot overflow.
        rank[lot.id] =
            priority == Priority.HIGHEST_COST || lot.cost == 0
                ? Math.log(lot.cost)
                : problem.settings.beta() * Math.log(lot.cost) - Math.log(lot.state);
      }
    }
    order =
        (a, b) -> {
          int byRank = Double.compare(rank[b.id], rank[a.id]);
          int byCost = byRank != 0 ? byRank : Double.compare(b.cost, a.cost);
          return byCost != 0 ? byCost : Integer.compare(a.id, b.id);
        };
  }

  /**
   * The first keys of a task, among those lighter than {@code below}, whose costs cover {@code
   * excess}. It is empty if they all together do not.
   */
  List<Share> cover(Placement placement, int task, double excess, double below) {
    List<Lot> own =
        sorted.computeIfAbsent(task, t -> problem.lots(t).stream().sorted(order).toList());
    List<Lot> arrivals = placement.arrivals(task);
    arrivals.removeIf(lot -> lot.cost >= below);
    arrivals.sort(order);
    List<Share> picked = new ArrayList<>();
    double left = excess;
    int nextOwn = 0;
    int nextArrival = 0;
    while (left > 0 && nextOwn + nextArrival < own.size() + arrivals.size()) {
      boolean ownFirst =
          nextArrival == arrivals.size()
              || (nextOwn < own.size()
                  && order.compare(own.get(nextOwn), arrivals.get(nextArrival)) < 0);
      Lot lot = ownFirst ? own.get(nextOwn++) : arrivals.get(nextArrival++);
      if (lot.cost > 0 && lot.cost < below && placement.held(lot, task) > 0) {
        int count = (int) Math.min(placement.held(lot, task), Math.ceil(left / lot.cost));
        picked.add(new Share(lot, task, count));
        left -= lot.cost * count;
      }
    }
    return left > 0 ? List.of() : picked;
  }
}
