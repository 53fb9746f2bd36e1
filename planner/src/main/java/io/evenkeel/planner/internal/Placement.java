package io.evenkeel.planner.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Where the units are in a plan under construction. It starts as the reports describe them. */
final class Placement {
  final Problem problem;
  final Loads loads;

  /** By lot: how many units have left the task that reported them. */
  private int[] away;

  /** By task: the units that it holds of other tasks' lots. */
  private final List<Map<Lot, Integer>> arrived = new ArrayList<>();

  Placement(Problem problem) {
    this.problem = problem;
    loads = new Loads(problem.loads);
    away = new int[problem.lotCount()];
    for (int task = 0; task < problem.tasks; task++) {
      arrived.add(new LinkedHashMap<>());
    }
  }

  /** Takes units off their task. They are nowhere until they are put. */
  void take(Share share) {
    change(share.lot(), share.task(), -share.count());
  }

  void put(Lot lot, int task, int count) {
    change(lot, task, count);
  }

  void move(Share share, int to) {
    take(share);
    put(share.lot(), to, share.count());
  }

  private void change(Lot lot, int task, int units) {
    loads.add(task, lot.cost * units);
    if (task != lot.task) {
      arrived.get(task).merge(lot, units, (held, more) -> held + more == 0 ? null : held + more);
      return;
    }
    if (lot.id >= away.length) {
      away = Arrays.copyOf(away, problem.lotCount());
    }
    away[lot.id] -= units;
  }

  /** How many of a lot's units a task holds. */
  int held(Lot lot, int task) {
    if (task != lot.task) {
      return arrived.get(task).getOrDefault(lot, 0);
    }
    return lot.count - (lot.id < away.length ? away[lot.id] : 0);
  }

  /** The lots of other tasks that have units on this one. */
  List<Lot> arrivals(int task) {
    return new ArrayList<>(arrived.get(task).keySet());
  }

  /** Every unit that is not on the task that reported it, with the task that it is on. */
  List<Share> moves() {
    List<Share> moves = new ArrayList<>();
    for (int task = 0; task < problem.tasks; task++) {
      for (Map.Entry<Lot, Integer> held : arrived.get(task).entrySet()) {
        moves.add(new Share(held.getKey(), task, held.getValue()));
      }
    }
    return moves;
  }

  double load(int task) {
    return loads.of(task);
  }

  double highestLoad() {
    return loads.highest();
  }

  /** Sends home the entries of keys that no longer exist, and says how many. */
  int dropGoneEntries() {
    int dropped = 0;
    for (Lot entry : problem.entries) {
      int count = entry.gone() ? held(entry, entry.task) : 0;
      if (count > 0) {
        move(new Share(entry, entry.task, count), entry.home);
        dropped += count;
      }
    }
    return dropped;
  }

  /** How many of at most {@code wanted} units a task can take and stay within a limit. */
  int fitting(Lot lot, int task, int wanted, double limit) {
    double room = limit * Problem.ROUNDING - loads.of(task);
    return lot.cost == 0 ? wanted : (int) Math.max(0, Math.min(wanted, room / lot.cost));
  }

  double movedState() {
    return moves().stream().mapToDouble(move -> move.lot().state * move.count()).sum();
  }

  int tableSize() {
    return new Edits(this).tableSize();
  }

  boolean tableFits() {
    return tableSize() <= problem.settings.maxTableSize();
  }
}
