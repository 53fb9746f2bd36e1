package io.evenkeel.planner.internal.model;

import io.evenkeel.protocol.internal.forecast.OperatorForecast;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An operator's reports as lots, and the limit that its tasks' loads should keep. */
public final class BalancingProblem {
  /** Lets sums that differ only by rounding count as equal. */
  public static final double ROUNDING = 1 + 1e-10;

  /** A task with less than this share of the mean load counts as having none. */
  private static final double EMPTY = 0.01;

  /** Shares of the mean load finer than this are not worth dealing out evenly. */
  private static final double GRAIN = 0.001;

  /** Beside a key that sets the floor, a task with this share of its load holds nothing up. */
  private static final double HARMLESS = 0.8;

  public final List<LoadReport> reports;
  public final OperatorForecast forecast;
  public final PlanSettings settings;
  final SplitLoad split;

  /** The tolerance that the plan aims at, which may be tighter than the user's. */
  final double aim;

  public final int tasks;
  public final double[] loads;
  public final double mean;
  public final double state;
  public final long keys;
  public final int tableSize;
  public final long emptyTasks;

  /** The table's entries in the paper's order η: smallest state first. */
  public final List<MovableGroup> entries = new ArrayList<>();

  private final List<List<MovableGroup>> groups = new ArrayList<>();

  /**
   * By task: a load that cannot move, and that keeps a slow task's share as small as it must be.
   */
  private final double[] handicaps;

  /** A load that is accepted on any task, however far above its share. */
  private final double harmless;

  private int lotCount;
  private double heaviest;
  private double heaviestUnnamed;

  /** Aims at the user's tolerance, for every task. */
  public BalancingProblem(List<LoadReport> reports, PlanSettings settings) {
    this(reports, settings, SplitLoad.NONE);
  }

  /** The same, beside the load of split keys. */
  public BalancingProblem(List<LoadReport> reports, PlanSettings settings, SplitLoad split) {
    this(reports, settings, split, settings.tolerance(), 0);
  }

  /** Aims at a tolerance of its own, and only for tasks that could hold the operator up. */
  public static BalancingProblem forThroughput(
      List<LoadReport> reports, PlanSettings settings, SplitLoad split, double aim) {
    return new BalancingProblem(reports, settings, split, aim, HARMLESS);
  }

  /** This problem {@link #forThroughput}, with another aim. */
  public BalancingProblem aiming(double other) {
    return forThroughput(reports, settings, split, other);
  }

  private BalancingProblem(
      List<LoadReport> reports,
      PlanSettings settings,
      SplitLoad split,
      double aim,
      double harmlessShare) {
    if (reports.isEmpty()) {
      throw new IllegalArgumentException("a plan needs a report from at least one task");
    }
    this.reports = reports;
    this.settings = settings;
    this.split = split;
    this.aim = aim;
    tasks = reports.size();
    forecast = new OperatorForecast(reports);
    loads = new double[tasks];
    Arrays.setAll(loads, forecast::load);
    for (int task = 0; task < tasks; task++) {
      read(task, reports.get(task));
    }
    harmless = harmlessShare * heaviest;
    handicaps = handicaps();
    Arrays.setAll(loads, task -> loads[task] + split.on(task) + handicaps[task]);
    mean = (Arrays.stream(loads).sum() + split.unplaced()) / tasks;
    emptyTasks = split.unplaced() > 0 ? 0 : Arrays.stream(loads).filter(this::empty).count();
    state = reports.stream().mapToDouble(LoadReport::state).sum();
    keys = reports.stream().mapToLong(LoadReport::keys).sum();
    entries.sort(
        Comparator.<MovableGroup>comparingDouble(group -> group.state)
            .thenComparingInt(group -> group.id));
    tableSize = entries.stream().mapToInt(group -> group.count).sum();
  }

  private void read(int task, LoadReport report) {
    if (report.task() != task) {
      throw new IllegalArgumentException(
          "reports must be in task order, but number " + task + " is from task " + report.task());
    }
    List<MovableGroup> own = new ArrayList<>(report.named().size() + report.vectors().size());
    for (KeyLoad key : report.named()) {
      double cost = forecast.namedCost(task, own.size());
      if (split.keys().contains(key.key())) {
        // Its state and its entry are still its owner's.
        loads[task] = Math.max(0, loads[task] - cost);
        cost = 0;
      }
      own.add(new MovableGroup(nextId(), task, key, cost));
    }
    for (KeyVector vector : report.vectors()) {
      double cost = forecast.cost(vector);
      own.add(new MovableGroup(nextId(), vector, cost));
      heaviestUnnamed = Math.max(heaviestUnnamed, cost);
    }
    for (MovableGroup group : own) {
      if (group.home < 0 || group.home >= tasks) {
        throw new IllegalArgumentException(
            "task " + task + " has a key whose home, task " + group.home + ", sent no report");
      } else if (group.inTable()) {
        entries.add(group);
      }
      heaviest = Math.max(heaviest, group.cost);
    }
    groups.add(own);
  }

  private double[] handicaps() {
    double[] speeds =
        IntStream.range(0, tasks).mapToDouble(task -> 1 / forecast.slowness(task)).toArray();
    double capacity = Arrays.stream(speeds).sum();
    if (capacity == tasks) {
      return new double[tasks];
    }
    double load = IntStream.range(0, tasks).mapToDouble(forecast::load).sum();
    // A key that fills a task by itself is no part of what the others share.
    for (double cost :
        groups.stream()
            .flatMap(List::stream)
            .map(group -> group.cost)
            .sorted(Comparator.reverseOrder())
            .toList()) {
      if (capacity <= 1 || cost <= load / capacity) {
        break;
      }
      load -= cost;
      capacity--;
    }
    double share = Math.max(harmless, load / capacity);
    return Arrays.stream(speeds).map(speed -> share * (1 - speed)).toArray();
  }

  public double handicap(int task) {
    return handicaps[task];
  }

  /** What a load, with the task's handicap in it, amounts to on that task's machine. */
  public double time(int task, double load) {
    return (load - handicaps[task]) * forecast.slowness(task);
  }

  public int nextId() {
    return lotCount++;
  }

  public int lotCount() {
    return lotCount;
  }

  /** The named keys and the vectors that a task reported. */
  public List<MovableGroup> lots(int task) {
    return groups.get(task);
  }

  /** The cost of the heaviest key, which is the floor for every plan's highest load. */
  public double heaviest() {
    return heaviest;
  }

  /** The keys that fit on no task, heaviest first. */
  public List<Key> tooHot() {
    return tolerates(heaviest)
        ? List.of()
        : groups.stream()
            .flatMap(List::stream)
            .filter(group -> !tolerates(group.cost))
            .flatMap(group -> Stream.ofNullable(group.named))
            .sorted(Comparator.comparingDouble(KeyLoad::cost).reversed())
            .map(KeyLoad::key)
            .toList();
  }

  public boolean empty(double load) {
    return load < EMPTY * mean;
  }

  /**
   * How many of the units left to hand to one task at a time. Dealing a vector in shrinking
   * portions ends about as even as key by key, in far fewer steps.
   */
  public int portion(MovableGroup group, int left) {
    double grain = group.cost == 0 ? left : GRAIN * mean / group.cost;
    return (int) Math.min(left, Math.max(1, Math.max(left / (2.0 * tasks), grain)));
  }

  /** The paper's L_max, as far as the heaviest key allows. */
  public double limit() {
    return Math.max(heaviest, limit(mean));
  }

  /**
   * The load to stay within, for tasks that should each carry {@code share}.
   *
   * <p>A limit on overload alone would let the others keep an empty task's share between them, so
   * then they split one tolerance. A margin covers the difference between a vector's mean and the
   * keys that get named for it.
   */
  public double limit(double share) {
    double slack = share * aim / (emptyTasks > 0 ? Math.max(1, tasks - 1) : 1);
    return Math.max(harmless, share + slack - Math.min(heaviestUnnamed, slack / 4));
  }

  /** Whether a load is within the user's tolerance of the mean. */
  public boolean tolerates(double load) {
    return load <= (1 + settings.tolerance()) * mean * ROUNDING;
  }

  double imbalance(double highestLoad) {
    return mean == 0 ? 1 : highestLoad / mean;
  }
}
