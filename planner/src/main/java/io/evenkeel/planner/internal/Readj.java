package io.evenkeel.planner.internal;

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
final class Readj {
  private final Placement placement;
  private final double limit;
  private final double sigma;

  /** By task: one element for each key that takes part, lightest first. */
  private final List<List<Lot>> keys = new ArrayList<>();

  /** A move, or a swap if a key comes back, and the higher of the two loads that it leaves. */
  private record Step(Lot out, int to, @Nullable Lot back, double higherLoad) {}

  private Readj(Problem problem, double sigma) {
    this.placement = new Placement(problem);
    this.limit = problem.limit() * Problem.ROUNDING;
    this.sigma = sigma;
  }

  /** Tries several σ, as the paper does, and keeps the best. */
  static Readj best(Problem problem) {
    return DoubleStream.of(0.1, 0.03, 0.01, 0.003, 0.001)
        .mapToObj(sigma -> new Readj(problem, sigma).run())
        .min(
            Comparator.<Readj>comparingDouble(r -> Math.max(r.limit, r.placement.highestLoad()))
                .thenComparingDouble(r -> r.placement.movedState()))
        .orElseThrow();
  }

  Placement placement() {
    return placement;
  }

  double sigma() {
    return sigma;
  }

  private Readj run() {
    Problem problem = placement.problem;
    for (Lot entry : problem.entries) {
      int count = placement.fitting(entry, entry.home, entry.count, problem.limit());
      if (count > 0) {
        placement.move(new Share(entry, entry.task, count), entry.home);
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

  private List<Lot> takingPart(int task) {
    List<Lot> units = new ArrayList<>();
    for (List<Lot> lots : List.of(placement.problem.lots(task), placement.arrivals(task))) {
      for (Lot lot : lots) {
        boolean heavy = lot.cost > 0 && lot.cost >= sigma * placement.problem.mean;
        for (int i = 0; heavy && i < placement.held(lot, task); i++) {
          units.add(lot);
        }
      }
    }
    units.sort(Comparator.comparingDouble(lot -> lot.cost));
    return units;
  }

  private @Nullable Step bestStep(int from) {
    Step best = null;
    for (int to = 0; to < keys.size(); to++) {
      double halfGap = (placement.load(from) - placement.load(to)) / 2;
      List<Lot> theirs = keys.get(to);
      int next = 0;
      for (Lot out : keys.get(from)) {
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
      @Nullable Step best, int from, Lot out, int to, @Nullable Lot back) {
    double shifted = out.cost - (back == null ? 0 : back.cost);
    double higher = Math.max(placement.load(from) - shifted, placement.load(to) + shifted);
    double toBeat = best == null ? placement.load(from) / Problem.ROUNDING : best.higherLoad();
    return higher < toBeat ? new Step(out, to, back, higher) : best;
  }

  private void shift(Lot lot, int from, int to) {
    placement.move(new Share(lot, from, 1), to);
    keys.get(from).remove(lot);
    keys.get(to).add(lot);
    keys.get(to).sort(Comparator.comparingDouble(key -> key.cost));
  }
}
