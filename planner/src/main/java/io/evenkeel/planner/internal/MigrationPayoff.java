package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Whether an imbalance calls for a migration, and whether a plan is worth the state it moves. */
final class MigrationPayoff {
  /** Acts at this share of the tolerance, so as to be done before the load passes it. */
  private static final double TRIGGER = 0.75;

  /** An even stream passes for an uneven one less often than once in so many rounds. */
  private static final double FALSE_ALARM_ROUNDS = 20;

  /** Migrating all state is taken to cost as much as this much overload does. */
  private static final double STATE_PRICE = 0.5;

  /** The share of the tolerance that a migration must win, however little it moves. */
  private static final double LEAST_GAIN = 0.1;

  private final BalancingProblem problem;
  private final LoadGoal goal;
  private final Placement now;
  private final double noise;

  /** A typical task's. */
  private final double uncertainty;

  MigrationPayoff(BalancingProblem problem, LoadGoal goal) {
    this.problem = problem;
    this.goal = goal;
    now = new Placement(problem);
    noise = problem.forecast.noise();
    uncertainty =
        IntStream.range(0, problem.tasks)
            .mapToDouble(problem.forecast::uncertainty)
            .sorted()
            .toArray()[problem.tasks / 2];
  }

  /** Whether the next interval is expected to stay well within the user's tolerance. */
  boolean tolerable() {
    return expectedOverload(now) <= TRIGGER * problem.settings.tolerance() && !starved();
  }

  /** Whether one task, or all together, are further from their shares than chance explains. */
  boolean beyondNoise() {
    double bound = 2 * Math.log(FALSE_ALARM_ROUNDS * problem.tasks);
    List<Integer> tasks = now.loads.tasksByLoad();
    double squares = 0;
    for (int rank = 0; rank < problem.tasks; rank++) {
      int task = tasks.get(problem.tasks - 1 - rank);
      double chance =
          Math.max(problem.forecast.uncertainty(task), Math.max(uncertainty, 1e-9 * problem.mean));
      double deviations = (problem.time(task, now.load(task)) - goal.share(rank)) / chance;
      if (deviations > Math.sqrt(bound)) {
        return true;
      }
      squares += deviations * deviations;
    }
    return starved() || squares > problem.tasks + Math.sqrt(2 * bound * problem.tasks) + bound / 2;
  }

  boolean repays(Placement plan) {
    long stillEmpty = Arrays.stream(plan.loads.ranked()).filter(problem::empty).count();
    double moved = problem.state == 0 ? 0 : plan.movedState() / problem.state;
    double gain = expectedOverload(now) - expectedOverload(plan);
    return gain > STATE_PRICE * moved + LEAST_GAIN * problem.settings.tolerance()
        || (starved() && stillEmpty < problem.emptyTasks);
  }

  /** Whether a task has no load where chance would have given it some. */
  private boolean starved() {
    return problem.emptyTasks > 0 && 6 * uncertainty < problem.mean;
  }

  /**
   * By how much the busiest task will exceed the least that any plan allows. It is a soft maximum,
   * as sharp as makes it about right for tasks with equal loads: there the highest of n noisy ones
   * is some √(ln n) deviations up.
   */
  private double expectedOverload(Placement placement) {
    double[] times = placement.times();
    double highest = times[0];
    if (noise > 0 && problem.tasks > 1) {
      double sharpness = Math.sqrt(Math.log(problem.tasks)) / noise;
      highest +=
          Math.log(Arrays.stream(times).map(time -> Math.exp(sharpness * (time - times[0]))).sum())
              / sharpness;
    }
    return highest / goal.share(0) - 1;
  }
}
