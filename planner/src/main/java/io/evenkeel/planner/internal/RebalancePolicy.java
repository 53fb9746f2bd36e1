package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.lean.LeanPlanner;
import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.planner.internal.model.RoutingEdits;
import io.evenkeel.planner.internal.model.SplitLoad;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Decides what to move after an interval. The same reports always give the same decision. */
public final class RebalancePolicy {
  /** Below this share of its time, not even the busiest task holds anything up. */
  private static final double NEARLY_IDLE = 0.1;

  /** Hysteresis: lean aims at this share of the tolerance, so that a plan lasts. */
  private static final double AIM = 0.0625;

  /**
   * Entries are worth keeping free for later plans, and the lightest keys' costs the least sure.
   */
  private static final double ENTRY_WORTH = 1;

  /** Entries of keys that are gone get a migration of their own at this share of the table. */
  private static final double STALE = 0.1;

  /**
   * They must also take this share of its limit, or be all that is left, lest a small table go one
   * entry at a time.
   */
  private static final double STALE_OF_LIMIT = 0.03;

  /** While no task is busy this share of the time, large state moves only to keep the tolerance. */
  private static final double ROOM_TO_SPARE = 0.85;

  /** The share of the tolerance that a plan then aims at. */
  private static final double RELAXED_AIM = 0.6;

  private static final int BISECTIONS = 4;

  private RebalancePolicy() {}

  /**
   * Plans, if a migration is called for.
   *
   * @param reports one from each task, in task order
   * @param forced a user asked for it, so plan without asking whether it is worth it
   */
  public static RebalanceDecision decide(
      List<LoadReport> reports, PlanSettings settings, boolean forced) {
    return decide(reports, settings, forced, Double.POSITIVE_INFINITY);
  }

  /**
   * The same, where an unforced plan of lean should move no more than {@code budget} of state. It
   * exceeds that only if no useful move is so small.
   */
  public static RebalanceDecision decide(
      List<LoadReport> reports, PlanSettings settings, boolean forced, double budget) {
    if (forced) {
      return planned(Planner.plan(reports, settings).plan());
    }
    BalancingProblem problem = unforced(reports, settings, SplitLoad.NONE);
    return withoutSearch(problem).orElseGet(() -> search(problem, budget));
  }

  /**
   * What {@link #decide} would answer unforced, if that takes no search. It mostly does not, and
   * this costs less than sending the reports to a planner.
   */
  public static Optional<RebalanceDecision> atAGlance(
      List<LoadReport> reports, PlanSettings settings) {
    return withoutSearch(unforced(reports, settings, SplitLoad.NONE));
  }

  /** The problem as an unforced plan sees it. */
  public static BalancingProblem unforced(
      List<LoadReport> reports, PlanSettings settings, SplitLoad split) {
    return settings.algorithm() == Algorithm.LEAN
        ? BalancingProblem.forThroughput(reports, settings, split, AIM * settings.tolerance())
        : new BalancingProblem(reports, settings, split);
  }

  /** The decision, if the loads do not call for a search. */
  public static Optional<RebalanceDecision> withoutSearch(BalancingProblem problem) {
    if (problem.mean == 0 || nearlyIdle(problem.reports)) {
      return Optional.of(unchanged(problem, "the operator is nearly idle"));
    } else if (problem.settings.algorithm() != Algorithm.LEAN) {
      return problem.tolerates(new Placement(problem).highestLoad()) && problem.emptyTasks == 0
          ? Optional.of(unchanged(problem, "the load is within tolerance"))
          : Optional.empty();
    } else if (!tableFits(problem)) {
      return Optional.empty();
    }
    MigrationPayoff payoff = new MigrationPayoff(problem, new LoadGoal(problem));
    if (payoff.tolerable()) {
      return Optional.of(
          held(problem, "the load is within tolerance, as far as the hottest key allows"));
    }
    return payoff.beyondNoise()
        ? Optional.empty()
        : Optional.of(
            held(
                problem,
                problem.forecast.ignoresJumps()
                    ? "the imbalance is no more than noise, and bursts that have not been lasting"
                    : "the imbalance is no more than noise"));
  }

  /** Whether no task holds anything up. */
  public static boolean nearlyIdle(List<LoadReport> reports) {
    return reports.stream().map(LoadReport::activity).allMatch(RebalancePolicy::idle);
  }

  /** Forecasts fade only slowly, so a task that got no tuples would still show the last skew. */
  private static boolean idle(TaskActivity activity) {
    return activity.load() == 0 || activity.busy() < NEARLY_IDLE;
  }

  /** Plans, and keeps the plan if it is worth the state that it moves. */
  public static RebalanceDecision search(BalancingProblem problem, double budget) {
    if (problem.settings.algorithm() != Algorithm.LEAN) {
      return planned(Planner.plan(problem).plan());
    }
    LoadGoal goal = new LoadGoal(problem);
    Placement plan = new LeanPlanner(problem, goal, ENTRY_WORTH).place();
    if (!tableFits(problem)) {
      return planned(new RoutingEdits(plan).plan());
    }
    if (plan.movedState() > budget) {
      double tolerance = problem.settings.tolerance();
      boolean relaxed =
          problem.reports.stream().allMatch(report -> report.activity().busy() < ROOM_TO_SPARE);
      if (relaxed && new Placement(problem).times()[0] <= (1 + tolerance) * goal.share(0)) {
        return held(problem, "the load is within tolerance, and the state is large");
      }
      if (!new MigrationPayoff(problem, goal).mayRepayABudget()) {
        return held(problem, "no migration is likely to repay its cost");
      }
      plan = withinBudget(problem, plan, (relaxed ? RELAXED_AIM : AIM) * tolerance, budget);
    }
    return new MigrationPayoff(problem, goal).repays(plan, budget)
        ? planned(new RoutingEdits(plan).plan())
        : held(problem, "no migration is likely to repay its cost");
  }

  /** The plan with the tightest aim that the budget allows, or else the smallest that was found. */
  private static Placement withinBudget(
      BalancingProblem problem, Placement tooLarge, double tightest, double budget) {
    double low = tightest;
    // Beside an empty task, the others split the aim between them.
    double high =
        Math.max(
            low,
            (new Placement(problem).highestLoad() / problem.mean - 1)
                * (problem.emptyTasks > 0 ? problem.tasks - 1 : 1));
    Placement best = tooLarge;
    for (int i = 0; i < BISECTIONS; i++) {
      double aim = (low + high) / 2;
      BalancingProblem looser = problem.aiming(aim);
      Placement plan = new LeanPlanner(looser, new LoadGoal(looser), ENTRY_WORTH).place();
      double moved = plan.movedState();
      boolean useful = plan.highestLoad() < new Placement(looser).highestLoad();
      if (useful && (moved <= budget || moved < best.movedState())) {
        best = plan;
      }
      if (moved <= budget) {
        high = aim;
      } else {
        low = aim;
      }
    }
    return best;
  }

  private static boolean tableFits(BalancingProblem problem) {
    return problem.tableSize <= problem.settings.maxTableSize();
  }

  private static RebalanceDecision unchanged(BalancingProblem problem, String reason) {
    return new RebalanceDecision(new RoutingEdits(new Placement(problem)).plan(), reason);
  }

  /** No move but for the entries of keys that are gone, if there are enough of those. */
  public static RebalanceDecision held(BalancingProblem problem, String reason) {
    Placement tidied = new Placement(problem);
    int dropped = tidied.dropGoneEntries();
    boolean worthIt =
        dropped > STALE * problem.tableSize
            && dropped
                >= Math.min(problem.tableSize, STALE_OF_LIMIT * problem.settings.maxTableSize());
    return worthIt
        ? new RebalanceDecision(
            new RoutingEdits(tidied).plan(),
            "the last plan was to drop the entries of keys that are gone")
        : unchanged(problem, reason);
  }

  /** A plan, with the words for it. */
  public static RebalanceDecision planned(Plan plan) {
    return new RebalanceDecision(
        plan,
        plan.movesNothing()
            ? "no move improves the balance"
            : String.format(
                Locale.ROOT,
                "the last plan was to take the imbalance from %.2f to %.2f",
                plan.imbalanceBefore(),
                plan.imbalance()));
  }
}
