package io.evenkeel.planner.internal;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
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
  public static Outcome plan(List<Report> reports, PlanSettings settings) {
    return plan(new Problem(reports, settings, settings.tolerance()));
  }

  static Outcome plan(Problem problem) {
    return switch (problem.settings.algorithm()) {
      case LEAN -> outcome(lean(problem));
      case MIXED -> outcome(Strategy.MIXED.place(problem));
      case MIXED_BF -> outcome(Strategy.MIXED_BF.place(problem));
      case MIN_TABLE -> outcome(Strategy.MIN_TABLE.place(problem));
      case MIN_MIG -> outcome(Strategy.MIN_MIG.place(problem));
      case LLFD -> outcome(Strategy.LLFD.place(problem));
      case SIMPLE -> outcome(Strategy.SIMPLE.place(problem));
      case READJ -> {
        Readj best = Readj.best(problem);
        yield new Outcome(new Edits(best.placement()).plan(), OptionalDouble.of(best.sigma()));
      }
    };
  }

  /** Loads that are within tolerance are left alone, even if they are inside the margin. */
  private static Placement lean(Problem problem) {
    Placement tidied = new Placement(problem);
    tidied.dropGoneEntries();
    return problem.tolerates(tidied.highestLoad()) && problem.emptyTasks == 0 && tidied.tableFits()
        ? tidied
        : new Lean(problem, new Goal(problem), 0).place();
  }

  private static Outcome outcome(Placement placement) {
    return new Outcome(new Edits(placement).plan(), OptionalDouble.empty());
  }
}
