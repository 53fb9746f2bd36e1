package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.List;
import java.util.Locale;

/** Decides what to move after an interval. The same reports always give the same decision. */
public final class Advisor {
  /** Below this share of its time, not even the busiest task holds anything up. */
  private static final double NEARLY_IDLE = 0.1;

  /** Hysteresis: lean aims at this share of the tolerance, so that a plan lasts. */
  private static final double AIM = 0.125;

  /**
   * Entries are worth keeping free for later plans, and the lightest keys' costs the least sure.
   */
  private static final double ENTRY_WORTH = 1;

  /** Entries of keys that are gone get a migration of their own at this share of the table. */
  private static final double STALE = 0.1;

  private Advisor() {}

  /**
   * Plans, if a migration is called for.
   *
   * @param reports one from each task, in task order
   * @param forced a user asked for it, so plan without asking whether it is worth it
   */
  public static Decision decide(List<Report> reports, PlanSettings settings, boolean forced) {
    boolean cautious = !forced && settings.algorithm() == Algorithm.LEAN;
    Problem problem = new Problem(reports, settings, settings.tolerance() * (cautious ? AIM : 1));
    Placement unchanged = new Placement(problem);
    if (forced) {
      return planned(Planner.plan(problem).plan());
    } else if (problem.mean == 0
        || reports.stream().allMatch(report -> report.activity().busy() < NEARLY_IDLE)) {
      return new Decision(new Edits(unchanged).plan(), "the operator is nearly idle");
    } else if (cautious) {
      return forNextInterval(problem);
    } else if (problem.tolerates(unchanged.highestLoad()) && problem.emptyTasks == 0) {
      return new Decision(new Edits(unchanged).plan(), "the load is within tolerance");
    }
    return planned(Planner.plan(problem).plan());
  }

  private static Decision forNextInterval(Problem problem) {
    Goal goal = new Goal(problem);
    Outlook outlook = new Outlook(problem, goal);
    boolean tableFits = problem.tableSize <= problem.settings.maxTableSize();
    if (tableFits && outlook.tolerable()) {
      return held(problem, "the load is within tolerance, as far as the hottest key allows");
    } else if (tableFits && !outlook.beyondNoise()) {
      return held(problem, "the imbalance is no more than noise");
    }
    Placement plan = new Lean(problem, goal, ENTRY_WORTH).place();
    return !tableFits || outlook.repays(plan)
        ? planned(new Edits(plan).plan())
        : held(problem, "no migration is likely to repay its cost");
  }

  private static Decision held(Problem problem, String reason) {
    Placement tidied = new Placement(problem);
    int dropped = tidied.dropGoneEntries();
    return dropped > STALE * problem.tableSize
        ? new Decision(new Edits(tidied).plan(), "dropping the entries of keys that are gone")
        : new Decision(new Edits(new Placement(problem)).plan(), reason);
  }

  private static Decision planned(Plan plan) {
    return new Decision(
        plan,
        plan.movesNothing()
            ? "no move improves the balance"
            : String.format(
                Locale.ROOT, "imbalance %.2f to %.2f", plan.imbalanceBefore(), plan.imbalance()));
  }
}
