package io.evenkeel.planner.internal.split;

import io.evenkeel.planner.internal.Planner;
import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.planner.internal.model.SplitLoad;
import io.evenkeel.protocol.internal.forecast.OperatorForecast;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * {@link RebalancePolicy} for an operator whose keys may be split. The hot keys are set aside, the
 * algorithm takes whole keys off the tasks that are still too full, and the hot keys fill the room
 * that is left. Where no key is hot or split, it decides just as that policy does.
 */
public final class SplitPolicy {
  /** Senders search the split keys one by one, so no more are split at a time. */
  public static final int MOST_KEYS = 64;

  /**
   * Whole keys should leave this much of each task to the split ones, which can then make up for
   * errors of the estimate and for chance.
   */
  private static final double SLACK = 0.15;

  /** The part of the tolerance that a change must win, where no key is split or joined. */
  private static final double LEAST_GAIN = 0.1;

  /** Shares are stale once they are off by half the tolerance and by so many standard errors. */
  private static final double STALE_ERRORS = 3;

  private final List<LoadReport> reports;
  private final List<Split> present;
  private final PlanSettings settings;
  private final boolean forced;
  private final OperatorForecast forecast;
  private final double share;
  private final List<HotKey> split;
  private final List<HotKey> hot;

  /** Moves, and the hot keys over the room that they leave. */
  private record Outcome(RebalanceDecision moves, Spread spread) {}

  private SplitPolicy(
      List<LoadReport> reports, List<Split> present, PlanSettings settings, boolean forced) {
    this.reports = reports;
    this.present = present;
    this.settings = settings;
    this.forced = forced;
    forecast = new OperatorForecast(reports);
    share = HotKeys.share(forecast, reports.size());
    HotKeys keys = HotKeys.forecast(reports, forecast, present, share);
    split = keys.split();
    if (!(share > 0) || reports.stream().allMatch(report -> report.activity().load() == 0)) {
      // A stream that pauses says nothing about its keys.
      hot = split;
    } else if (!forced && RebalancePolicy.nearlyIdle(reports)) {
      hot = keys.stillHot(share);
    } else {
      double applied = reports.stream().mapToDouble(report -> report.activity().load()).sum();
      hot = keys.wanted(share, applied / reports.size(), settings.tolerance());
    }
  }

  /**
   * As {@link RebalancePolicy#decide}.
   *
   * @param present the routing's splits. Each one's whole load is in its owner's report.
   */
  public static RebalanceDecision decide(
      List<LoadReport> reports,
      List<Split> present,
      PlanSettings settings,
      boolean forced,
      double budget) {
    SplitPolicy policy = new SplitPolicy(reports, present, settings, forced);
    if (policy.allWhole()) {
      return RebalancePolicy.decide(reports, settings, forced, budget);
    }
    Spread now = policy.now();
    return policy.withoutSearch(now).orElseGet(() -> policy.search(now, budget));
  }

  /** As {@link RebalancePolicy#atAGlance}. */
  public static Optional<RebalanceDecision> atAGlance(
      List<LoadReport> reports, List<Split> present, PlanSettings settings) {
    SplitPolicy policy = new SplitPolicy(reports, present, settings, false);
    return policy.allWhole()
        ? RebalancePolicy.atAGlance(reports, settings)
        : policy.withoutSearch(policy.now());
  }

  private boolean allWhole() {
    return hot.isEmpty() && present.isEmpty();
  }

  private Spread now() {
    return Spread.asItIs(without(split, 0).loads, split);
  }

  private Optional<RebalanceDecision> withoutSearch(Spread now) {
    return forced || mustChange(now)
        ? Optional.empty()
        : RebalancePolicy.withoutSearch(beside(now));
  }

  /** Whether the splits should change, however even the loads are. */
  private boolean mustChange(Spread now) {
    if (!HotKeys.names(hot).equals(HotKeys.names(split))) {
      return true;
    } else if (!(share > 0) || RebalancePolicy.nearlyIdle(reports)) {
      return false;
    }
    // Backlogs correct a share only once tuples wait, and some senders hear of none.
    double[] errors =
        IntStream.range(0, reports.size()).mapToDouble(forecast::uncertainty).sorted().toArray();
    double allowed =
        Math.max(settings.tolerance(), PlanSettings.DEFAULTS.tolerance()) / 2 * share
            + STALE_ERRORS * errors[errors.length / 2];
    return now.highestByShares() > now.highest() + allowed
        || hot.stream().anyMatch(key -> Spread.tooWide(key, share));
  }

  private RebalanceDecision search(Spread now, double budget) {
    BalancingProblem aside = without(hot, 0);
    Outcome best = best(aside, budget);
    Plan moves = best.moves().plan();
    if (moves.movesNothing() && !mustChange(now) && !beats(best.spread(), now)) {
      return RebalancePolicy.held(
          beside(now), "no move or wider split is likely to repay its cost");
    }
    List<Split> changes = best.spread().changes(present);
    RebalanceDecision decision =
        RebalancePolicy.planned(
            new Plan(
                moves.keys(),
                moves.vectors(),
                moves.buckets(),
                imbalance(without(split, 0), now),
                imbalance(aside, best.spread()),
                best.spread().highest()
                    <= (1 + settings.tolerance()) * share * BalancingProblem.ROUNDING,
                moves.tableSize(),
                beside(best.spread()).tooHot(),
                changes));
    return new RebalanceDecision(decision.plan(), decision.reason() + inWords());
  }

  private Outcome best(BalancingProblem aside, double budget) {
    Spread unmoved = Spread.chosen(aside.loads, hot, share, settings.tolerance());
    BalancingProblem spread = beside(unmoved);
    boolean newlySplit = hot.stream().anyMatch(key -> !key.isSplit());
    Optional<RebalanceDecision> enough =
        forced || newlySplit ? Optional.empty() : RebalancePolicy.withoutSearch(spread);
    if (enough.isPresent()) {
      return outcome(enough.get(), aside);
    }
    Outcome best = outcome(moves(without(hot, unplaced(aside)), budget), aside);
    if (best.spread().highestPart() > share * (1 + 2 * LEAST_GAIN * settings.tolerance())) {
      // The keys have all the tasks that they may, so whole keys must make room there.
      Outcome roomier = outcome(moves(problem(best.spread().load(share)), budget), aside);
      best = beats(roomier.spread(), best.spread()) ? roomier : best;
    }
    return newlySplit
            || hot.isEmpty()
            || beats(best.spread(), unmoved)
            || aside.tableSize > settings.maxTableSize()
        ? best
        : outcome(RebalancePolicy.held(spread, "no move improves the balance"), aside);
  }

  /** The hot keys' load less the slack, so that whole keys are planned for a lower mean. */
  private double unplaced(BalancingProblem aside) {
    double cost = hot.stream().mapToDouble(HotKey::cost).sum();
    double gap = Math.min(cost / aside.tasks, Math.max(0, share - aside.heaviest()));
    return cost - aside.tasks * Math.min(SLACK * share, gap / 2);
  }

  private RebalanceDecision moves(BalancingProblem problem, double budget) {
    return forced
        ? RebalancePolicy.planned(Planner.plan(problem).plan())
        : RebalancePolicy.search(problem, budget);
  }

  private Outcome outcome(RebalanceDecision moves, BalancingProblem aside) {
    double[] loads = PlannedMoves.loadsAfter(moves.plan(), aside.loads, forecast::cost);
    List<HotKey> keys = PlannedMoves.ownersAfter(moves.plan(), hot);
    return new Outcome(moves, Spread.chosen(loads, keys, share, settings.tolerance()));
  }

  private boolean beats(Spread one, Spread other) {
    return one.highest()
        < other.highest() - Math.max(1e-3, LEAST_GAIN * settings.tolerance()) * share;
  }

  private double imbalance(BalancingProblem problem, Spread spread) {
    double[] loads = spread.loads();
    Arrays.setAll(loads, task -> problem.time(task, loads[task]));
    return share > 0 ? Arrays.stream(loads).max().orElseThrow() / share : 1;
  }

  private BalancingProblem without(List<HotKey> keys, double unplaced) {
    return problem(new SplitLoad(HotKeys.names(keys), List.of(), unplaced));
  }

  private BalancingProblem beside(Spread spread) {
    return problem(spread.load(Double.POSITIVE_INFINITY));
  }

  private BalancingProblem problem(SplitLoad load) {
    return forced
        ? new BalancingProblem(reports, settings, load)
        : RebalancePolicy.unforced(reports, settings, load);
  }

  private String inWords() {
    Set<Key> wanted = HotKeys.names(hot);
    long splitting = hot.stream().filter(key -> !key.isSplit()).count();
    long joining = split.stream().filter(key -> !wanted.contains(key.key())).count();
    List<String> changes = new ArrayList<>();
    if (splitting > 0) {
      changes.add("splitting " + splitting + (splitting == 1 ? " key" : " keys"));
    }
    if (joining > 0) {
      changes.add("joining " + joining + (joining == 1 ? " key" : " keys"));
    }
    return changes.isEmpty() ? "" : ", " + String.join(" and ", changes);
  }
}
