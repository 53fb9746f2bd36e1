package io.evenkeel.planner.internal.scaling;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.scaling.TaskHoldings.Unit;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Plans a change in the number of active tasks. It moves buckets, so cold and future keys go along,
 * and adds no table entry. It can start from a scaling that was cut short.
 */
public final class ScalingPlanner {
  /** A unit above this share of the mean load is measured well enough to be placed by its cost. */
  private static final double HEAVY = 0.02;

  private final int target;
  private final List<Unit> units;
  private final double[] loads;
  private final double mean;
  private final Map<Unit, Integer> moves = new LinkedHashMap<>();

  private ScalingPlanner(Routing routing, List<LoadReport> reports, int target) {
    this.target = target;
    this.units = TaskHoldings.of(routing, reports);
    this.loads = new double[Math.max(target, routing.tasks())];
    units.forEach(unit -> loads[unit.task()] += unit.cost());
    this.mean = Arrays.stream(loads).sum() / target;
  }

  /**
   * The moves after which tasks 0 to {@code target - 1} share the keys.
   *
   * @param firstNew the tasks from this one on have yet to get their share
   */
  public static Plan plan(
      Routing routing, List<LoadReport> reports, int firstNew, int target, double tolerance) {
    ScalingPlanner scaling = new ScalingPlanner(routing, reports, target);
    double before = scaling.imbalance(routing.tasks());
    if (target < routing.tasks()) {
      scaling.deal(scaling.units.stream().filter(unit -> unit.task() >= target).toList(), 0);
    } else if (firstNew < target) {
      scaling.deal(scaling.givenUp(firstNew), firstNew);
    }
    return scaling.plan(before, tolerance);
  }

  /** The loads that a plan starts from, for the tasks that are active before it or after it. */
  public static double[] loads(Routing routing, List<LoadReport> reports, int target) {
    return new ScalingPlanner(routing, reports, target).loads;
  }

  /** What the old tasks hand over: the same fraction of each one's buckets, and its excess. */
  private List<Unit> givenUp(int firstNew) {
    long held = units.stream().filter(unit -> isBucket(unit) && unit.task() < firstNew).count();
    double kept = (double) Buckets.COUNT * firstNew / target;
    double fraction = Math.max(0, 1 - kept / Math.max(1, held));
    Map<Integer, List<Unit>> byTask =
        units.stream()
            .collect(Collectors.groupingBy(Unit::task, TreeMap::new, Collectors.toList()));
    List<Unit> given = new ArrayList<>();
    byTask.forEach(
        (task, own) -> {
          if (task < firstNew) {
            given.addAll(givenUp(own, fraction, loads[task] - mean));
          }
        });
    return given;
  }

  /**
   * Light buckets go in their order, which is as good as at random. Choosing them by their measured
   * cost would choose the measuring errors, and the new tasks' loads would not be as planned.
   */
  private List<Unit> givenUp(List<Unit> own, double fraction, double excess) {
    Deque<Unit> light =
        own.stream()
            .filter(unit -> isBucket(unit) && !isHeavy(unit))
            .collect(Collectors.toCollection(ArrayDeque::new));
    List<Unit> given = new ArrayList<>();
    double left = excess;
    for (long due = Math.round(fraction * light.size()); due > 0; due--) {
      Unit bucket = light.remove();
      // A task with no load to spare still shares the keys that are yet to come.
      if (left >= 0 || bucket.cost() == 0) {
        left -= take(bucket, given);
      }
    }
    for (Unit unit : heaviestFirst(own.stream().filter(u -> isHeavy(u) || !isBucket(u)))) {
      if (unit.cost() > 0 && unit.cost() <= Math.min(left, mean)) {
        left -= take(unit, given);
      }
    }
    light.removeIf(unit -> unit.cost() == 0);
    while (left > 0 && !light.isEmpty()) {
      left -= take(light.remove(), given);
    }
    return given;
  }

  private static double take(Unit unit, List<Unit> given) {
    given.add(unit);
    return unit.cost();
  }

  /** Heavy units go to the least loaded task, and light buckets to the new tasks alone. */
  private void deal(List<Unit> given, int firstNew) {
    given.forEach(unit -> loads[unit.task()] -= unit.cost());
    for (Unit unit : heaviestFirst(given.stream().filter(u -> isHeavy(u) || !isBucket(u)))) {
      if (unit.cost() > 0) {
        put(unit, least(loads, 0));
      }
    }
    List<Unit> light = given.stream().filter(unit -> isBucket(unit) && !isHeavy(unit)).toList();
    light.stream()
        .filter(unit -> unit.cost() > 0)
        .forEach(unit -> put(unit, least(loads, firstNew)));
    // Buckets that have seen no tuple stand for the keys to come, so they even out the counts.
    double[] counts = new double[loads.length];
    units.stream().filter(ScalingPlanner::isBucket).forEach(bucket -> counts[placeOf(bucket)]++);
    for (Unit unit : light) {
      if (unit.cost() == 0) {
        int task = least(counts, firstNew);
        counts[task]++;
        put(unit, task);
      }
    }
    // An entry that costs nothing goes home, wherever that now is, and leaves the table.
    given.stream()
        .filter(unit -> !isBucket(unit) && unit.cost() == 0)
        .forEach(entry -> put(entry, homeAfter(entry)));
  }

  private void put(Unit unit, int task) {
    loads[task] += unit.cost();
    if (task != unit.task()) {
      moves.put(unit, task);
    }
  }

  private int least(double[] byTask, int from) {
    int least = from;
    for (int task = from + 1; task < target; task++) {
      least = byTask[task] < byTask[least] ? task : least;
    }
    return least;
  }

  private int homeAfter(Unit entry) {
    return placeOf(units.get(entry.bucket()));
  }

  private int placeOf(Unit unit) {
    return moves.getOrDefault(unit, unit.task());
  }

  private Plan plan(double before, double tolerance) {
    List<PlannedKey> keys = new ArrayList<>();
    List<PlannedBucket> buckets = new ArrayList<>();
    moves.forEach(
        (unit, to) -> {
          if (unit.entry() != null) {
            KeyMove move = new KeyMove(unit.entry(), unit.task(), to);
            keys.add(new PlannedKey(move, unit.cost(), unit.state()));
          } else {
            BucketMove move = new BucketMove(unit.bucket(), unit.task(), to);
            buckets.add(new PlannedBucket(move, unit.cost(), unit.state()));
          }
        });
    long entries =
        units.stream().filter(unit -> !isBucket(unit) && placeOf(unit) != homeAfter(unit)).count();
    double after = imbalance(target);
    return new Plan(
        keys,
        List.of(),
        buckets,
        before,
        after,
        after <= 1 + tolerance,
        (int) entries,
        List.of(),
        List.of());
  }

  private double imbalance(int tasks) {
    return mean == 0 ? 1 : Arrays.stream(loads).max().orElseThrow() / (mean * target / tasks);
  }

  private boolean isHeavy(Unit unit) {
    return unit.cost() > HEAVY * mean;
  }

  private static boolean isBucket(Unit unit) {
    return unit.entry() == null;
  }

  private static List<Unit> heaviestFirst(Stream<Unit> some) {
    return some.sorted(Comparator.comparingDouble(Unit::cost).reversed()).toList();
  }
}
