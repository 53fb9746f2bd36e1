package io.evenkeel.planner.internal.paper;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.planner.internal.model.Placement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A reconstruction of the Readj baseline from the paper's description of it, not its authors' code.
 *
 * <p>It moves keys back to their homes where those have room. Then, while a task is overloaded, it
 * pairs the most loaded task with each other one and applies the best of all moves and swaps among
 * the keys that cost at least σ times the mean load.
 */
public final class ReadjBaseline {
  private final Placement placement;
  private final double limit;
  private final double sigma;

  /** By task: one element for each key that takes part, lightest first. */
  private final List<List<MovableGroup>> keys = new ArrayList<>();

  /** A move, or a swap if a key comes back, and the higher of the two loads that it leaves. */
  private record Step(MovableGroup out, int to, @Nullable MovableGroup back, double higherLoad) {}

  private ReadjBaseline(BalancingProblem problem, double sigma) {
    this.placement = new Placement(problem);
    this.limit = problem.limit() * BalancingProblem.ROUNDING;
    this.sigma = sigma;
  }

  /** Tries several σ, as the paper does, and keeps the best. */
  public static ReadjBaseline best(BalancingProblem problem) {
    return DoubleStream.of(0.1, 0.03, 0.01, 0.003, 0.001)
        .mapToObj(sigma -> new ReadjBaseline(problem, sigma).run())
        .min(
            Comparator.<ReadjBaseline>comparingDouble(
                    r -> Math.max(r.limit, r.placement.highestLoad()))
                .thenComparingDouble(r -> r.placement.movedState()))
        .orElseThrow();
  }

  public Placement placement() {
    return placement;
  }

  public double sigma() {
    return sigma;
  }

  private ReadjBaseline run() {
    BalancingProblem problem = placement.problem;
    for (MovableGroup entry : problem.entries) {
      int count = placement.fitting(entry, entry.home, entry.count, problem.limit());
      if (count > 0) {
        placement.move(new GroupPortion(entry, entry.task, count), entry.home);
      }
    }
    for (int task = 0; task < problem.tasks; task++) {
      keys.add(takingPart(task));
    }
    // Each step lowers the sum of the squared loads, so this ends.
    while (placement.highestLoad() > limit) {
      int from = placement.loads.tasksByLoad().get(problem.tasks - 1);
      Step step = bestStep(from);
      if (step == null) {
        break;
      }
      shift(step.out(), from, step.to());
      if (step.back() != null) {
        shift(step.back(), step.to(), from);
      }
    }
    return this;
  }

  private List<MovableGroup> takingPart(int task) {
    List<MovableGroup> units = new ArrayList<>();
    for (List<MovableGroup> groups :
        List.of(placement.problem.lots(task), placement.arrivals(task))) {
      for (MovableGroup group : groups) {
        boolean heavy = group.cost > 0 && group.cost >= sigma * placement.problem.mean;
        for (int i = 0; heavy && i < placement.held(group, task); i++) {
          units.add(group);
        }
      }
    }
    units.sort(Comparator.comparingDouble(group -> group.cost));
    return units;
  }

  private @Nullable Step bestStep(int from) {
    Step best = null;
    for (int to = 0; to < keys.size(); to++) {
      double halfGap = (placement.load(from) - placement.load(to)) / 2;
      List<MovableGroup> theirs = keys.get(to);
      int next = 0;
      for (MovableGroup out : keys.get(from)) {
        // Only the two keys around the one that would even out the pair can be its best swap.
        while (next < theirs.size() && theirs.get(next).cost < out.cost - halfGap) {
          next++;
        }
        best = better(best, from, out, to, null);
        for (int i = Math.max(0, next - 1); i <= next && i < theirs.size(); i++) {
          best = better(best, from, out, to, theirs.get(i));
        }
      }
    }
    return best;
  }

  private @Nullable Step better(
      @Nullable Step best, int from, MovableGroup out, int to, @Nullable MovableGroup back) {
    double shifted = out.cost - (back == null ? 0 : back.cost);
    double higher = Math.max(placement.load(from) - shifted, placement.load(to) + shifted);
    double toBeat =
        best == null ? placement.load(from) / BalancingProblem.ROUNDING : best.higherLoad();
    return higher < toBeat ? new Step(out, to, back, higher) : best;
  }

  private void shift(MovableGroup group, int from, int to) {
    placement.move(new GroupPortion(group, from, 1), to);
    keys.get(from).remove(group);
    keys.get(to).add(group);
    keys.get(to).sort(Comparator.comparingDouble(key -> key.cost));
  }
}
