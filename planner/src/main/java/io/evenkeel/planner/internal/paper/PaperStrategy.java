package io.evenkeel.planner.internal.paper;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.planner.internal.paper.KeyRanking.Priority;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The paper's algorithms, as variations of one procedure: clean, prepare, assign. */
public record PaperStrategy(Cleaning cleaning, Priority priority) {
  public static final PaperStrategy SIMPLE =
      new PaperStrategy(Cleaning.EVERY_KEY, Priority.HIGHEST_COST);
  public static final PaperStrategy LLFD = new PaperStrategy(Cleaning.NONE, Priority.HIGHEST_COST);
  public static final PaperStrategy MIN_TABLE =
      new PaperStrategy(Cleaning.ALL, Priority.HIGHEST_COST);
  public static final PaperStrategy MIN_MIG =
      new PaperStrategy(Cleaning.NONE, Priority.MOST_COST_PER_STATE);
  public static final PaperStrategy MIXED =
      new PaperStrategy(Cleaning.UNTIL_FIT, Priority.MOST_COST_PER_STATE);
  public static final PaperStrategy MIXED_BF =
      new PaperStrategy(Cleaning.BEST, Priority.MOST_COST_PER_STATE);

  private static final int BISECTIONS = 10;

  /** How many of the table's entries phase I moves back home. */
  enum Cleaning {
    NONE,
    ALL,
    /** As many as the trials so far have overrun the table's limit by. */
    UNTIL_FIT,
    /** Each number in turn. */
    BEST,
    /** Starts from nothing: every key is a candidate. */
    EVERY_KEY
  }

  public Placement place(BalancingProblem problem) {
    KeyRanking ranking = new KeyRanking(problem, priority);
    double limit = problem.limit();
    Placement placed =
        switch (cleaning) {
          case NONE -> trial(problem, ranking, 0, limit);
          case ALL -> trial(problem, ranking, problem.tableSize, limit);
          case UNTIL_FIT -> untilFit(problem, ranking).orElseGet(() -> relaxed(problem, ranking));
          case BEST -> best(problem, ranking).orElseGet(() -> relaxed(problem, ranking));
          case EVERY_KEY -> fromNothing(problem, ranking);
        };
    // A key that fits nowhere can leave a task worse off than any was before.
    Placement unchanged = new Placement(problem);
    boolean worse =
        placed.highestLoad() > limit * BalancingProblem.ROUNDING
            && placed.highestLoad() * BalancingProblem.ROUNDING >= unchanged.highestLoad();
    return worse && (unchanged.tableFits() || !placed.tableFits()) ? unchanged : placed;
  }

  /** Phase I: sends home the given number of entries, those with the smallest state first. */
  public static Placement cleaned(BalancingProblem problem, int entries) {
    Placement placement = new Placement(problem);
    int left = entries;
    for (int i = 0; left > 0 && i < problem.entries.size(); i++) {
      MovableGroup entry = problem.entries.get(i);
      int count = Math.min(left, entry.count);
      placement.move(new GroupPortion(entry, entry.task, count), entry.home);
      left -= count;
    }
    return placement;
  }

  private static Placement trial(
      BalancingProblem problem, KeyRanking ranking, int entries, double limit) {
    Placement placement = cleaned(problem, entries);
    LeastLoadFit llfd = new LeastLoadFit(placement, ranking, limit);
    llfd.takeFromOverloaded();
    llfd.assign();
    return placement;
  }

  private static Placement fromNothing(BalancingProblem problem, KeyRanking ranking) {
    Placement placement = new Placement(problem);
    LeastLoadFit llfd = new LeastLoadFit(placement, ranking, Double.POSITIVE_INFINITY);
    llfd.takeAll();
    llfd.assign();
    return placement;
  }

  /** The number accumulates: the paper sets it to the last overrun, which can cycle. */
  private static Optional<Placement> untilFit(BalancingProblem problem, KeyRanking ranking) {
    int entries = 0;
    while (true) {
      Placement placement = trial(problem, ranking, entries, problem.limit());
      int overrun = placement.tableSize() - problem.settings.maxTableSize();
      if (overrun <= 0) {
        return Optional.of(placement);
      } else if (entries >= problem.tableSize) {
        return Optional.empty();
      }
      entries += overrun;
    }
  }

  private static Optional<Placement> best(BalancingProblem problem, KeyRanking ranking) {
    double limit = problem.limit();
    // A table that starts far over its limit would take a trial for each entry too many.
    int fewest = Math.max(0, problem.tableSize - problem.settings.maxTableSize());
    return Stream.concat(
            untilFit(problem, ranking).stream(),
            IntStream.rangeClosed(fewest, problem.tableSize)
                .mapToObj(entries -> trial(problem, ranking, entries, limit)))
        .filter(Placement::tableFits)
        .min(
            Comparator.<Placement>comparingDouble(
                    placement ->
                        Math.max(limit * BalancingProblem.ROUNDING, placement.highestLoad()))
                .thenComparingDouble(Placement::movedState));
  }

  /** Even an empty table is not enough: the lowest load that the table's limit does allow. */
  private static Placement relaxed(BalancingProblem problem, KeyRanking ranking) {
    Placement best = cleaned(problem, problem.tableSize);
    double tooLow = problem.limit();
    double enough = best.highestLoad();
    for (int i = 0; i < BISECTIONS; i++) {
      double limit = (tooLow + enough) / 2;
      Placement placement = trial(problem, ranking, problem.tableSize, limit);
      if (placement.tableFits()) {
        enough = limit;
        best = placement.highestLoad() < best.highestLoad() ? placement : best;
      } else {
        tooLow = limit;
      }
    }
    return best;
  }
}
