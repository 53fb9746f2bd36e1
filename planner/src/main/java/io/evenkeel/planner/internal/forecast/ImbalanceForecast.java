package io.evenkeel.planner.internal.forecast;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.Arrays;
import java.util.List;

/**
 * What the next interval is likely to bring, noise included. Loads count relative to the goal's
 * shares, so that a hot key alone on its task does not hide the state of the others.
 */
public final class ImbalanceForecast {
  /**
   * A moving average strays half as far as one interval does, so this is about three deviations.
   */
  private static final double SIGNIFICANT = 1.5;

  /** Migrating all state is taken to cost as much as this much overload does. */
  private static final double STATE_PRICE = 0.5;

  /** The share of the tolerance that a migration must win, however little it moves. */
  private static final double LEAST_GAIN = 0.1;

  /** The same for the mean square over all tasks, which shows a drift that is spread thin. */
  private static final double SIGNIFICANT_SPREAD = 0.6;

  /** A task's own variance counts only in part, since a real change on it raises that too. */
  private static final double OWN_NOISE = 0.25;

  /** A new key's cost is one interval's and no average, so it strays twice as far. */
  private static final double UNAVERAGED = 2 * 2;

  /** Acts at this share of the tolerance, so as to be done before the load passes it. */
  private static final double TRIGGER = 0.75;

  private final BalancingProblem problem;
  private final LoadGoal goal;
  private final Placement now;

  /** The standard deviation of a typical task's load, as a share of the mean. */
  private final double noise;

  /** The weight of new keys' squared costs in the variance: high if such keys lately vanished. */
  private final double fleeting;

  public ImbalanceForecast(BalancingProblem problem, LoadGoal goal) {
    this.problem = problem;
    this.goal = goal;
    now = new Placement(problem);
    // The median, so that a burst on one task does not pass for noise on all.
    double variance =
        problem.reports.stream()
            .mapToDouble(LoadReport::variance)
            .sorted()
            .toArray()[problem.tasks / 2];
    double arrived =
        problem.reports.stream().mapToDouble(report -> report.passing().arrived()).sum();
    double vanished =
        problem.reports.stream().mapToDouble(report -> report.passing().vanished()).sum();
    fleeting = arrived == 0 ? 0 : UNAVERAGED * Math.min(1, vanished / arrived);
    noise =
        problem.mean == 0
            ? 0
            : Math.sqrt(variance + fleeting * arrived / problem.tasks) / problem.mean;
  }

  /** Whether the next interval is expected to stay well within the user's tolerance. */
  public boolean tolerable() {
    return expectedOverload(now) <= TRIGGER * problem.settings.tolerance() && !starved();
  }

  /** Whether the tasks are further from their shares than chance explains. */
  public boolean beyondNoise() {
    List<Integer> tasks = now.loads.tasksByLoad();
    double squares = 0;
    for (int rank = 0; rank < problem.tasks; rank++) {
      int task = tasks.get(problem.tasks - 1 - rank);
      LoadReport report = problem.reports.get(task);
      double own = Math.sqrt(report.variance() * OWN_NOISE + fleeting * report.passing().arrived());
      double chance = Math.max(own, Math.max(noise, 1e-9) * problem.mean);
      double deviations = (now.load(task) - goal.share(rank)) / chance;
      if (deviations > SIGNIFICANT) {
        return true;
      }
      squares += deviations * deviations;
    }
    return starved() || squares / problem.tasks > SIGNIFICANT_SPREAD;
  }

  public boolean repays(Placement plan) {
    long stillEmpty = Arrays.stream(plan.loads.ranked()).filter(problem::empty).count();
    double moved = problem.state == 0 ? 0 : plan.movedState() / problem.state;
    double gain = expectedOverload(now) - expectedOverload(plan);
    return gain > STATE_PRICE * moved + LEAST_GAIN * problem.settings.tolerance()
        || (starved() && stillEmpty < problem.emptyTasks);
  }

  private boolean starved() {
    return problem.emptyTasks > 0 && SIGNIFICANT * noise < 0.5;
  }

  /**
   * A soft maximum of the overloads, as sharp as makes it about right for tasks with equal loads:
   * there the highest of n noisy ones is some √(ln n) deviations up.
   */
  private double expectedOverload(Placement placement) {
    double[] overloads = placement.loads.ranked();
    for (int rank = 0; rank < overloads.length; rank++) {
      double share = goal.share(rank);
      overloads[rank] = (overloads[rank] - share) / Math.max(share, problem.mean / 2);
    }
    double highest = Arrays.stream(overloads).max().orElseThrow();
    if (noise == 0 || problem.tasks == 1) {
      return highest;
    }
    double sharpness = Math.sqrt(Math.log(problem.tasks)) / noise;
    double sum = Arrays.stream(overloads).map(x -> Math.exp(sharpness * (x - highest))).sum();
    return highest + Math.log(sum) / sharpness;
  }
}
