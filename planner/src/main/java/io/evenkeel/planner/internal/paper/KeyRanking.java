package io.evenkeel.planner.internal.paper;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.planner.internal.model.Placement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The paper's ψ: the order in which a task gives up its keys. One ranking serves many trials. */
public final class KeyRanking {
  public enum Priority {
    HIGHEST_COST,
    /** The paper's γ: cost^β / state. */
    MOST_COST_PER_STATE
  }

  private final BalancingProblem problem;
  private final Comparator<MovableGroup> order;

  /** Filled on demand: a task that only receives is never sorted. */
  private final Map<Integer, List<MovableGroup>> sorted = new HashMap<>();

  public KeyRanking(BalancingProblem problem, Priority priority) {
    this.problem = problem;
    double[] rank = new double[problem.lotCount()];
    for (int task = 0; task < problem.tasks; task++) {
      for (MovableGroup group : problem.lots(task)) {
        // In logarithms, so that a large β cannot overflow.
        rank[group.id] =
            priority == Priority.HIGHEST_COST || group.cost == 0
                ? Math.log(group.cost)
                : problem.settings.beta() * Math.log(group.cost) - Math.log(group.state);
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
  List<GroupPortion> cover(Placement placement, int task, double excess, double below) {
    List<MovableGroup> own =
        sorted.computeIfAbsent(task, t -> problem.lots(t).stream().sorted(order).toList());
    List<MovableGroup> arrivals = placement.arrivals(task);
    arrivals.removeIf(group -> group.cost >= below);
    arrivals.sort(order);
    List<GroupPortion> picked = new ArrayList<>();
    double left = excess;
    int nextOwn = 0;
    int nextArrival = 0;
    while (left > 0 && nextOwn + nextArrival < own.size() + arrivals.size()) {
      boolean ownFirst =
          nextArrival == arrivals.size()
              || (nextOwn < own.size()
                  && order.compare(own.get(nextOwn), arrivals.get(nextArrival)) < 0);
      MovableGroup group = ownFirst ? own.get(nextOwn++) : arrivals.get(nextArrival++);
      if (group.cost > 0 && group.cost < below && placement.held(group, task) > 0) {
        int count = (int) Math.min(placement.held(group, task), Math.ceil(left / group.cost));
        picked.add(new GroupPortion(group, task, count));
        left -= group.cost * count;
      }
    }
    return left > 0 ? List.of() : picked;
  }
}
