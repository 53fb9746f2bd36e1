package io.evenkeel.planner.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Where the units are in a plan under construction. It starts as the reports describe them. */
public final class Placement {
  public final BalancingProblem problem;
  public final TaskLoads loads;

  /** By lot: how many units have left the task that reported them. */
  private int[] away;

  /** By task: the units that it holds of other tasks' lots. */
  private final List<Map<MovableGroup, Integer>> arrived = new ArrayList<>();

  public Placement(BalancingProblem problem) {
    this.problem = problem;
    loads = new TaskLoads(problem.loads);
    away = new int[problem.lotCount()];
    for (int task = 0; task < problem.tasks; task++) {
      arrived.add(new LinkedHashMap<>());
    }
  }

  /** Takes units off their task. They are nowhere until they are put. */
  public void take(GroupPortion share) {
    change(share.group(), share.task(), -share.count());
  }

  public void put(MovableGroup group, int task, int count) {
    change(group, task, count);
  }

  public void move(GroupPortion share, int to) {
    take(share);
    put(share.group(), to, share.count());
  }

  private void change(MovableGroup group, int task, int units) {
    loads.add(task, group.cost * units);
    if (task != group.task) {
      arrived.get(task).merge(group, units, (held, more) -> held + more == 0 ? null : held + more);
      return;
    }
    if (group.id >= away.length) {
      away = Arrays.copyOf(away, problem.lotCount());
    }
    away[group.id] -= units;
  }

  /** How many of a lot's units a task holds. */
  public int held(MovableGroup group, int task) {
    if (task != group.task) {
      return arrived.get(task).getOrDefault(group, 0);
    }
    return group.count - (group.id < away.length ? away[group.id] : 0);
  }

  /** The lots of other tasks that have units on this one. */
  public List<MovableGroup> arrivals(int task) {
    return new ArrayList<>(arrived.get(task).keySet());
  }

  /** Every unit that is not on the task that reported it, with the task that it is on. */
  public List<GroupPortion> moves() {
    List<GroupPortion> moves = new ArrayList<>();
    for (int task = 0; task < problem.tasks; task++) {
      for (Map.Entry<MovableGroup, Integer> held : arrived.get(task).entrySet()) {
        moves.add(new GroupPortion(held.getKey(), task, held.getValue()));
      }
    }
    return moves;
  }

  public double load(int task) {
    return loads.of(task);
  }

  public double highestLoad() {
    return loads.highest();
  }

  /** How long each task takes for its keys on its own machine, longest first. */
  public double[] times() {
    return IntStream.range(0, problem.tasks)
        .mapToDouble(task -> -problem.time(task, load(task)))
        .sorted()
        .map(time -> -time)
        .toArray();
  }

  /** Sends home the entries of keys that no longer exist, and says how many. */
  public int dropGoneEntries() {
    int dropped = 0;
    for (MovableGroup entry : problem.entries) {
      int count = entry.gone() ? held(entry, entry.task) : 0;
      if (count > 0) {
        move(new GroupPortion(entry, entry.task, count), entry.home);
        dropped += count;
      }
    }
    return dropped;
  }

  /** How many of at most {@code wanted} units a task can take and stay within a limit. */
  public int fitting(MovableGroup group, int task, int wanted, double limit) {
    double room = limit * BalancingProblem.ROUNDING - loads.of(task);
    return group.cost == 0 ? wanted : (int) Math.max(0, Math.min(wanted, room / group.cost));
  }

  public double movedState() {
    return moves().stream().mapToDouble(move -> move.group().state * move.count()).sum();
  }

  public int tableSize() {
    return new RoutingEdits(this).tableSize();
  }

  public boolean tableFits() {
    return tableSize() <= problem.settings.maxTableSize();
  }
}
