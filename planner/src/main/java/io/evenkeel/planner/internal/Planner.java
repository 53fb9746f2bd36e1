package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.lean.LeanPlanner;
import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RoutingEdits;
import io.evenkeel.planner.internal.paper.PaperStrategy;
import io.evenkeel.planner.internal.paper.ReadjBaseline;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.List;
import java.util.OptionalDouble;

/** Runs an algorithm at the user's tolerance, without asking whether the plan is worth it. */
public final class Planner {
  /**
   * A plan, and how it was reached.
   *
   * @param sigma the best of Readj's thresholds σ, as a share of the mean load
   */
  public record Outcome(Plan plan, OptionalDouble sigma) {}

  private Planner() {}

  /** Takes one report from each task, in task order. */
  public static Outcome plan(List<LoadReport> reports, PlanSettings settings) {
    return plan(new BalancingProblem(reports, settings));
  }

  public static Outcome plan(BalancingProblem problem) {
    return switch (problem.settings.algorithm()) {
      case LEAN -> outcome(lean(problem));
      case MIXED -> outcome(PaperStrategy.MIXED.place(problem));
      case MIXED_BF -> outcome(PaperStrategy.MIXED_BF.place(problem));
      case MIN_TABLE -> outcome(PaperStrategy.MIN_TABLE.place(problem));
      case MIN_MIG -> outcome(PaperStrategy.MIN_MIG.place(problem));
      case LLFD -> outcome(PaperStrategy.LLFD.place(problem));
      case SIMPLE -> outcome(PaperStrategy.SIMPLE.place(problem));
      case READJ -> {
        ReadjBaseline best = ReadjBaseline.best(problem);
        yield new Outcome(
            new RoutingEdits(best.placement()).plan(), OptionalDouble.of(best.sigma()));
      }
    };
  }

  /** Loads that are within tolerance are left alone, even if they are inside the margin. */
  private static Placement lean(BalancingProblem problem) {
    Placement tidied = new Placement(problem);
    tidied.dropGoneEntries();
    return problem.tolerates(tidied.highestLoad()) && problem.emptyTasks == 0 && tidied.tableFits()
        ? tidied
        : new LeanPlanner(problem, new LoadGoal(problem), 0).place();
  }

  private static Outcome outcome(Placement placement) {
    return new Outcome(new RoutingEdits(placement).plan(), OptionalDouble.empty());
  }
}
