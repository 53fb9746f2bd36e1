package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.List;
import java.util.Locale;

/** Decides what to move after an interval. The same reports always give the same decision. */
public final class Advisor {
  /** Below this share of its time, not even the busiest task holds anything up. */
  private static final double NEARLY_IDLE = 0.1;

  private Advisor() {}

  /**
   * Plans, if a migration is called for.
   *
   * @param reports one from each task, in task order
   * @param forced a user asked for it, so plan without asking whether it is worth it
   */
  public static Decision decide(List<Report> reports, PlanSettings settings, boolean forced) {
    Problem problem = new Problem(reports, settings);
    Placement unchanged = new Placement(problem);
    if (!forced && unchanged.tableFits()) {
      if (reports.stream().allMatch(report -> report.activity().busy() < NEARLY_IDLE)) {
        return new Decision(new Edits(unchanged).plan(), "the operator is nearly idle");
      } else if (problem.tolerates(unchanged.highestLoad()) && !problem.hasEmptyTask()) {
        return new Decision(new Edits(unchanged).plan(), "the load is within tolerance");
      }
    }
    Plan plan = new Edits(place(problem)).plan();
    return new Decision(
        plan,
        plan.movesNothing()
            ? "no move improves the balance"
            : String.format(
                Locale.ROOT, "imbalance %.2f to %.2f", plan.imbalanceBefore(), plan.imbalance()));
  }

  private static Placement place(Problem problem) {
    return switch (problem.settings.algorithm()) {
      case MIXED -> Strategy.MIXED.place(problem);
      case MIXED_BF -> Strategy.MIXED_BF.place(problem);
      case MIN_TABLE -> Strategy.MIN_TABLE.place(problem);
      case MIN_MIG -> Strategy.MIN_MIG.place(problem);
      case LLFD -> Strategy.LLFD.place(problem);
      case SIMPLE -> Strategy.SIMPLE.place(problem);
    };
  }
}
