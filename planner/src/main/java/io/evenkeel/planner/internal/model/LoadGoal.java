package io.evenkeel.planner.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What lean wants of each task: a key heavier than a task's share has a task to itself, and the
 * other tasks share the rest evenly.
 */
public final class LoadGoal {
  /** Vectors and buckets sum the same keys, but each is rounded to a float. */
  private static final double FLOAT_ROUNDING = 2e-7;

  private final BalancingProblem problem;

  /** Heaviest first. */
  private final List<MovableGroup> hot = new ArrayList<>();

  private final Map<MovableGroup, Integer> seats = new LinkedHashMap<>();
  private final boolean[] reserved;
  private final double[] limits;
  private final double restShare;
  private final double restLimit;

  public LoadGoal(BalancingProblem problem) {
    this.problem = problem;
    double rest = problem.mean * problem.tasks;
    for (MovableGroup key : heaviestKeys(problem)) {
      int others = problem.tasks - hot.size();
      if (others == 1 || key.cost <= problem.limit(rest / others) * BalancingProblem.ROUNDING) {
        break;
      }
      hot.add(key);
      rest = Math.max(0, rest - key.cost);
    }
    restShare = rest / (problem.tasks - hot.size());
    restLimit = problem.limit(restShare) + (1 - 1 / BalancingProblem.ROUNDING) * problem.mean;
    reserved = new boolean[problem.tasks];
    limits = new double[problem.tasks];
    Arrays.fill(limits, restLimit);
    seatHotKeys();
  }

  private static List<MovableGroup> heaviestKeys(BalancingProblem problem) {
    List<MovableGroup> keys = new ArrayList<>();
    if (problem.heaviest() > problem.limit(problem.mean)) {
      for (int task = 0; task < problem.tasks; task++) {
        problem.lots(task).stream()
            .filter(group -> group.count == 1 && group.cost > 0)
            .forEach(keys::add);
      }
      keys.sort(Comparator.comparingDouble(group -> -group.cost));
    }
    return keys;
  }

  /** Of the hot keys on one task, the one with the most state stays, unless its machine is slow. */
  private void seatHotKeys() {
    if (hot.isEmpty()) {
      return;
    }
    double slowestSeat =
        IntStream.range(0, problem.tasks)
            .mapToDouble(problem.forecast::slowness)
            .sorted()
            .toArray()[hot.size() - 1];
    List<MovableGroup> leaving = new ArrayList<>();
    for (MovableGroup key :
        hot.stream().sorted(Comparator.comparingDouble(group -> -group.state)).toList()) {
      if (reserved[key.task] || problem.forecast.slowness(key.task) > slowestSeat) {
        leaving.add(key);
      } else {
        seat(key, key.task);
      }
    }
    List<Integer> free =
        new Placement(problem)
            .loads.tasksByLoad().stream()
                .filter(task -> !reserved[task])
                .sorted(Comparator.comparingDouble(problem.forecast::slowness))
                .toList();
    for (int i = 0; i < leaving.size(); i++) {
      seat(leaving.get(i), free.get(i));
    }
  }

  private void seat(MovableGroup key, int task) {
    seats.put(key, task);
    reserved[task] = true;
    double unnamed =
        problem.reports.get(task).buckets().stream().mapToDouble(load -> load.cost()).sum();
    limits[task] =
        key.cost + problem.split.on(task) + problem.handicap(task) + FLOAT_ROUNDING * unnamed;
  }

  /** The task that each hot key gets to itself. */
  public Map<MovableGroup, Integer> seats() {
    return seats;
  }

  public double limit(int task) {
    return limits[task];
  }

  public double restLimit() {
    return restLimit;
  }

  /** What the task with the given rank by load would carry in a perfect plan. */
  public double share(int rank) {
    return rank < hot.size() ? hot.get(rank).cost : restShare;
  }

  /**
   * Better plans first: a table that fits, then the highest load, then the highest load of the
   * rest, then the state moved. Loads within the goal count as equal.
   */
  public Comparator<Placement> preference() {
    double topLimit = Arrays.stream(limits).max().orElseThrow();
    return Comparator.<Placement, Boolean>comparing(placement -> !placement.tableFits())
        .thenComparingDouble(placement -> over(placement.highestLoad(), topLimit))
        .thenComparingDouble(placement -> over(placement.loads.ranked()[hot.size()], restLimit))
        .thenComparingDouble(Placement::movedState)
        .thenComparingInt(Placement::tableSize);
  }

  /** As a float, so that the order in which a load was summed decides nothing. */
  private float over(double load, double limit) {
    return load <= limit * BalancingProblem.ROUNDING ? 0 : (float) problem.imbalance(load);
  }
}
