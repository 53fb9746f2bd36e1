package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** An operator's reports as lots, and the limit that its tasks' loads should keep. */
final class Problem {
  /** Lets sums that differ only by rounding count as equal. */
  static final double ROUNDING = 1 + 1e-10;

  /** A task with less than this share of the mean load counts as having none. */
  private static final double EMPTY = 0.01;

  /** Shares of the mean load finer than this are not worth dealing out evenly. */
  private static final double GRAIN = 0.001;

  final List<Report> reports;
  final PlanSettings settings;

  /** The tolerance that the plan aims at, which may be tighter than the user's. */
  final double aim;

  final int tasks;
  final double[] loads;
  final double mean;
  final double state;
  final long keys;
  final int tableSize;
  final long emptyTasks;

  /** The table's entries in the paper's order η: smallest state first. */
  final List<Lot> entries = new ArrayList<>();

  private final List<List<Lot>> lots = new ArrayList<>();
  private int lotCount;
  private double heaviest;
  private double heaviestUnnamed;

  Problem(List<Report> reports, PlanSettings settings, double aim) {
    if (reports.isEmpty()) {
      throw new IllegalArgumentException("a plan needs a report from at least one task");
    }
    this.reports = reports;
    this.settings = settings;
    this.aim = aim;
    tasks = reports.size();
    for (int task = 0; task < tasks; task++) {
      read(task, reports.get(task));
    }
    loads = reports.stream().mapToDouble(Report::expectedLoad).toArray();
    mean = Arrays.stream(loads).sum() / tasks;
    emptyTasks = Arrays.stream(loads).filter(this::empty).count();
    state = reports.stream().mapToDouble(Report::state).sum();
    keys = reports.stream().mapToLong(Report::keys).sum();
    entries.sort(Comparator.<Lot>comparingDouble(lot -> lot.state).thenComparingInt(lot -> lot.id));
    tableSize = entries.stream().mapToInt(lot -> lot.count).sum();
  }

  private void read(int task, Report report) {
    if (report.task() != task) {
      throw new IllegalArgumentException(
          "reports must be in task order, but number " + task + " is from task " + report.task());
    }
    List<Lot> own = new ArrayList<>(report.named().size() + report.vectors().size());
    for (KeyLoad key : report.named()) {
      own.add(new Lot(nextId(), task, key));
    }
    for (KeyVector vector : report.vectors()) {
      own.add(new Lot(nextId(), vector));
      heaviestUnnamed = Math.max(heaviestUnnamed, vector.cost());
    }
    for (Lot lot : own) {
      if (lot.home < 0 || lot.home >= tasks) {
        throw new IllegalArgumentException(
            "task " + task + " has a key whose home, task " + lot.home + ", sent no report");
      } else if (lot.inTable()) {
        entries.add(lot);
      }
      heaviest = Math.max(heaviest, lot.cost);
    }
    lots.add(own);
  }

  int nextId() {
    return lotCount++;
  }

  int lotCount() {
    return lotCount;
  }

  /** The named keys and the vectors that a task reported. */
  List<Lot> lots(int task) {
    return lots.get(task);
  }

  /** The cost of the heaviest key, which is the floor for every plan's highest load. */
  double heaviest() {
    return heaviest;
  }

  boolean empty(double load) {
    return load < EMPTY * mean;
  }

  /**
   * How many of the units left to hand to one task at a time. Dealing a vector in shrinking
   * portions ends about as even as key by key, in far fewer steps.
   */
  int portion(Lot lot, int left) {
    double grain = lot.cost == 0 ? left : GRAIN * mean / lot.cost;
    return (int) Math.min(left, Math.max(1, Math.max(left / (2.0 * tasks), grain)));
  }

  /** The paper's L_max, as far as the heaviest key allows. */
  double limit() {
    return Math.max(heaviest, limit(mean));
  }

  /**
   * The load to stay within, for tasks that should each carry {@code share}.
   *
   * <p>A limit on overload alone would let the others keep an empty task's share between them, so
   * then they split one tolerance. A margin covers the difference between a vector's mean and the
   * keys that get named for it.
   */
  double limit(double share) {
    double slack = share * aim / (emptyTasks > 0 ? Math.max(1, tasks - 1) : 1);
    return share + slack - Math.min(heaviestUnnamed, slack / 4);
  }

  /** Whether a load is within the user's tolerance of the mean. */
  boolean tolerates(double load) {
    return load <= (1 + settings.tolerance()) * mean * ROUNDING;
  }

  double imbalance(double highestLoad) {
    return mean == 0 ? 1 : highestLoad / mean;
  }
}
