package io.evenkeel.planner.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What lean wants of each task: a key heavier than a task's share has a task to itself, and the
 * other tasks share the rest evenly.
 */
final class Goal {
  /** Vectors and buckets sum the same keys, but each is rounded to a float. */
  private static final double FLOAT_ROUNDING = 2e-7;

  private final Problem problem;

  /** Heaviest first. */
  private final List<Lot> hot = new ArrayList<>();

  private final Map<Lot, Integer> seats = new LinkedHashMap<>();
  private final boolean[] reserved;
  private final double[] limits;
  private final double restShare;
  private final double restLimit;

  Goal(Problem problem) {
    this.problem = problem;
    double rest = problem.mean * problem.tasks;
    for (Lot key : heaviestKeys(problem)) {
      int others = problem.tasks - hot.size();
      if (others == 1 || key.cost <= problem.limit(rest / others) * Problem.ROUNDING) {
        break;
      }
      hot.add(key);
      rest = Math.max(0, rest - key.cost);
    }
    restShare = rest / (problem.tasks - hot.size());
    restLimit = problem.limit(restShare) + (1 - 1 / Problem.ROUNDING) * problem.mean;
    reserved = new boolean[problem.tasks];
    limits = new double[problem.tasks];
    Arrays.fill(limits, restLimit);
    seatHotKeys();
  }

  private static List<Lot> heaviestKeys(Problem problem) {
    List<Lot> keys = new ArrayList<>();
    if (problem.heaviest() > problem.limit(problem.mean)) {
      for (int task = 0; task < problem.tasks; task++) {
        problem.lots(task).stream()
            .filter(lot -> lot.count == 1 && lot.cost > 0)
            .forEach(keys::add);
      }
      keys.sort(Comparator.comparingDouble(lot -> -lot.cost));
    }
    return keys;
  }

  /** Of the hot keys on one task, the one with the most state stays. */
  private void seatHotKeys() {
    List<Lot> leaving = new ArrayList<>();
    for (Lot key : hot.stream().sorted(Comparator.comparingDouble(lot -> -lot.state)).toList()) {
      if (reserved[key.task]) {
        leaving.add(key);
      } else {
        seat(key, key.task);
      }
    }
    List<Integer> free =
        new Placement(problem)
            .loads.tasksByLoad().stream().filter(task -> !reserved[task]).toList();
    for (int i = 0; i < leaving.size(); i++) {
      seat(leaving.get(i), free.get(i));
    }
  }

  private void seat(Lot key, int task) {
    seats.put(key, task);
    reserved[task] = true;
    double unnamed =
        problem.reports.get(task).buckets().stream().mapToDouble(load -> load.cost()).sum();
    limits[task] = key.cost + FLOAT_ROUNDING * unnamed;
  }

  /** The task that each hot key gets to itself. */
  Map<Lot, Integer> seats() {
    return seats;
  }

  boolean reserved(int task) {
    return reserved[task];
  }

  double limit(int task) {
    return limits[task];
  }

  double restLimit() {
    return restLimit;
  }

  /** What the task with the given rank by load would carry in a perfect plan. */
  double share(int rank) {
    return rank < hot.size() ? hot.get(rank).cost : restShare;
  }

  /**
   * Better plans first: a table that fits, then the highest load, then the highest load of the
   * rest, then the state moved. Loads within the goal count as equal.
   */
  Comparator<Placement> preference() {
    double topLimit = Arrays.stream(limits).max().orElseThrow();
    return Comparator.<Placement, Boolean>comparing(placement -> !placement.tableFits())
        .thenComparingDouble(placement -> over(placement.highestLoad(), topLimit))
        .thenComparingDouble(placement -> over(placement.loads.ranked()[hot.size()], restLimit))
        .thenComparingDouble(Placement::movedState)
        .thenComparingInt(Placement::tableSize);
  }

  /** As a float, so that the order in which a load was summed decides nothing. */
  private float over(double load, double limit) {
    return load <= limit * Problem.ROUNDING ? 0 : (float) problem.imbalance(load);
  }
}
