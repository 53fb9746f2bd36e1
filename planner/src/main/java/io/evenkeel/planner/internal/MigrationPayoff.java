package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Whether an imbalance calls for a migration, and whether a plan is worth the state it moves. */
final class MigrationPayoff {
  /** Acts at this share of the tolerance, so as to be done before the load passes it. */
  private static final double TRIGGER = 0.75;

  /** An even stream passes for an uneven one less often than once in so many rounds. */
  private static final double FALSE_ALARM_ROUNDS = 200;

  /** The share of what a plan could seem to gain from errors alone that is taken off its gain. */
  private static final double ILLUSION = 0.6;

  /** Migrating all state is taken to cost as much as this much overload does. */
  private static final double STATE_PRICE = 0.5;

  /**
   * Copying a whole budget of state loads the workers' collectors, however much other state there
   * is. It must end this much overload, or less where every task is busy and all overload is lost
   * throughput.
   */
  private static final double BUDGET_PRICE = 0.15;

  private static final double BUDGET_PRICE_SATURATED = 0.04;

  /** The share of the tolerance that a migration must win, however little it moves. */
  private static final double LEAST_GAIN = 0.1;

  /** A task that is busy this share of the time limits throughput. */
  private static final double SATURATED = 0.9;

  /** Then all overload is lost throughput, so this tolerance takes the default's place. */
  private static final double SATURATED_TOLERANCE = 0.02;

  /** And a needless migration costs less than a late one, so this replaces the rounds above. */
  private static final double SATURATED_ALARM_ROUNDS = 2;

  /** Jumps of this share of a task's load are a shift of the stream. */
  private static final double SHIFT = 0.3;

  /** The estimate has settled once its error is below this share of a task's load. */
  private static final double SETTLED = 0.015;

  private static final int LONG_BACKLOG = 100;
  private static final double PLAIN_OVERLOAD = 1.15;

  private final BalancingProblem problem;

  private final LoadGoal goal;
  private final Placement now;
  private final double tolerance;
  private final double falseAlarmRounds;
  private final double noise;

  /**
   * Whether tasks are saturated, after a shift or with one plainly overloaded. Each better estimate
   * is then worth following.
   */
  private final boolean recovering;

  /** A typical task's. */
  private final double uncertainty;

  MigrationPayoff(BalancingProblem problem, LoadGoal goal) {
    this.problem = problem;
    this.goal = goal;
    now = new Placement(problem);
    double wanted = problem.settings.tolerance();
    boolean pressed =
        wanted <= PlanSettings.DEFAULTS.tolerance()
            && problem.reports.stream().anyMatch(report -> report.activity().busy() >= SATURATED);
    tolerance = pressed ? Math.min(wanted, SATURATED_TOLERANCE) : wanted;
    falseAlarmRounds = pressed ? SATURATED_ALARM_ROUNDS : FALSE_ALARM_ROUNDS;

    uncertainty =
        IntStream.range(0, problem.tasks)
            .mapToDouble(problem.forecast::uncertainty)
            .sorted()
            .toArray()[problem.tasks / 2];
    noise = Math.hypot(problem.forecast.noise(), uncertainty);
    boolean shifted =
        problem.forecast.lastingJumps() > SHIFT * problem.mean
            && uncertainty > SETTLED * problem.mean;
    recovering =
        pressed && (shifted || IntStream.range(0, problem.tasks).anyMatch(this::plainlyOverloaded));
  }

  /** However unsure the forecast is, a long backlog at the very task that it names bears it out. */
  private boolean plainlyOverloaded(int task) {
    return problem.reports.get(task).activity().queued() >= LONG_BACKLOG
        && problem.time(task, now.load(task)) > PLAIN_OVERLOAD * goal.share(0);
  }

  /** Whether the next interval is expected to stay well within the user's tolerance. */
  boolean tolerable() {
    // Where a hot key has used the tolerance up, all that shares its task is overload.
    double room = (1 + TRIGGER * tolerance) * Math.min(1, problem.mean / goal.share(0)) - 1;
    return expectedOverload(now) <= Math.max(room, LEAST_GAIN * tolerance) && !starved();
  }

  /** Whether one task, or all together, are further from their shares than chance explains. */
  boolean beyondNoise() {
    double bound = 2 * Math.log(falseAlarmRounds * problem.tasks);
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
    return recovering
        || starved()
        || squares > problem.tasks + Math.sqrt(2 * bound * problem.tasks) + bound / 2;
  }

  /**
   * Whether there is overload enough to pay for half a budget of state. If not, no search is worth
   * it.
   */
  boolean mayRepayABudget() {
    return expectedOverload(now) > budgetPrice() / 2 || starved();
  }

  private double budgetPrice() {
    double meanBusy =
        problem.reports.stream()
            .mapToDouble(report -> report.activity().busy())
            .average()
            .orElse(0);
    return meanBusy >= SATURATED ? BUDGET_PRICE_SATURATED : BUDGET_PRICE;
  }

  boolean repays(Placement plan, double budget) {
    long stillEmpty = Arrays.stream(plan.loads.ranked()).filter(problem::empty).count();
    double moved = problem.state == 0 ? 0 : plan.movedState() / problem.state;
    // Evening out the errors of the estimate looks like a gain too, and is none.
    double illusion =
        uncertainty == 0 || recovering
            ? 0
            : ILLUSION * Math.sqrt(Math.log(problem.tasks)) * uncertainty * uncertainty / noise;
    double gain = expectedOverload(now) - expectedOverload(plan) - illusion / goal.share(0);
    double copying = budgetPrice() * Math.min(1, plan.movedState() / budget);
    return gain
            > STATE_PRICE * moved
                + copying
                + LEAST_GAIN * Math.max(tolerance, problem.settings.tolerance())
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
