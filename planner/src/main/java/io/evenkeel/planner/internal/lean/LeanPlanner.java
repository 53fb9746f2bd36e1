package io.evenkeel.planner.internal.lean;

import io.evenkeel.planner.internal.lean.LeanTrial.Terms;
import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.planner.internal.paper.PaperStrategy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Looks for the plan that moves the least state, and keeps Mixed's where that is better.
 *
 * <p>The table's limit becomes a price λ on each entry. The search raises λ until the table fits,
 * and raises the load that it accepts only if no price will do.
 */
public final class LeanPlanner {
  /** The search for λ ends when its bounds are within this factor. */
  private static final double PRICE_PRECISION = 1.04;

  private static final int LOAD_BISECTIONS = 10;

  private final BalancingProblem problem;
  private final LoadGoal goal;
  private final MoveCandidates offers;
  private final double averageState;
  private final double lowestPrice;
  private final double highestPrice;

  /**
   * A placement that keeps the load within its terms.
   *
   * @param cleaned how many entries went home first
   */
  private record Trial(int cleaned, Terms terms, Placement placement, double state, int entries) {
    double price() {
      return state + terms.entryPrice() * entries;
    }
  }

  /** {@code entryWorth} is the least that an entry is worth, in the state of an average key. */
  public LeanPlanner(BalancingProblem problem, LoadGoal goal, double entryWorth) {
    this.problem = problem;
    this.goal = goal;
    offers = new MoveCandidates(problem);
    // Any price above zero makes heavy keys go first where there is no state to tell them apart.
    averageState = problem.state > 0 ? problem.state / problem.keys : 1;
    lowestPrice = Math.max(entryWorth, 1e-6) * averageState;
    highestPrice = Math.max(problem.state, lowestPrice);
  }

  public Placement place() {
    List<Placement> plans = new ArrayList<>();
    plans.add(new Placement(problem));
    plans.add(PaperStrategy.MIXED.place(problem));
    Optional<Trial> plain = cheapest(0, false);
    Optional<Trial> bold =
        plain.isEmpty() || boldIsCheaper(plain.get()) ? cheapest(0, true) : Optional.empty();
    plain.ifPresent(trial -> plans.add(trial.placement()));
    bold.ifPresent(trial -> plans.add(trial.placement()));
    if (plain.isEmpty() && bold.isEmpty()) {
      relaxed().ifPresent(trial -> plans.add(trial.placement()));
    }
    plans.forEach(Placement::dropGoneEntries);
    return plans.stream().min(goal.preference()).orElseThrow();
  }

  /** One trial at the same price tells whether a second search is worth its time. */
  private boolean boldIsCheaper(Trial plain) {
    Terms terms = plain.terms();
    return trial(plain.cleaned(), new Terms(0, terms.entryPrice(), terms.tableTight(), true))
        .filter(bold -> bold.price() < plain.price())
        .isPresent();
  }

  private Optional<Trial> cheapest(double allowed, boolean bold) {
    // How many entries to send home first: none, then 1/16, 1/4 and all of them.
    return fitting(0, new Terms(allowed, lowestPrice, false, bold))
        .or(
            () ->
                IntStream.of(0, problem.tableSize / 16, problem.tableSize / 4, problem.tableSize)
                    .distinct()
                    .mapToObj(cleaned -> atLowestFittingPrice(cleaned, allowed, bold))
                    .flatMap(Optional::stream)
                    .min(Comparator.comparingDouble(Trial::state)));
  }

  private Optional<Trial> atLowestFittingPrice(int cleaned, double allowed, boolean bold) {
    Optional<Trial> dearest = fitting(cleaned, new Terms(allowed, highestPrice, true, bold));
    if (dearest.isEmpty()) {
      return dearest;
    }
    Trial best = dearest.get();
    double tooLow = Math.max(lowestPrice, averageState / 64);
    double enough = highestPrice;
    while (enough > tooLow * PRICE_PRECISION) {
      double price = Math.sqrt(tooLow) * Math.sqrt(enough);
      Optional<Trial> trial = fitting(cleaned, new Terms(allowed, price, true, bold));
      if (trial.isPresent()) {
        enough = price;
        best = trial.get().state() <= best.state() ? trial.get() : best;
      } else {
        tooLow = price;
      }
    }
    return Optional.of(best);
  }

  /** The goal is out of reach, for the table's limit or because the keys are too coarse. */
  private Optional<Trial> relaxed() {
    double tooLow = goal.restLimit();
    double enough =
        Math.max(tooLow, PaperStrategy.cleaned(problem, problem.tableSize).highestLoad());
    enough = Math.max(enough, new Placement(problem).highestLoad());
    for (int i = 0; i < LOAD_BISECTIONS; i++) {
      double allowed = (tooLow + enough) / 2;
      Terms fewestEntries = new Terms(allowed, highestPrice, true, false);
      if (fitting(0, new Terms(allowed, lowestPrice, false, false)).isPresent()
          || fitting(0, fewestEntries).isPresent()
          || (problem.tableSize > 0 && fitting(problem.tableSize, fewestEntries).isPresent())) {
        enough = allowed;
      } else {
        tooLow = allowed;
      }
    }
    return cheapest(enough, false);
  }

  private Optional<Trial> fitting(int cleaned, Terms terms) {
    return trial(cleaned, terms)
        .filter(trial -> trial.entries() <= problem.settings.maxTableSize());
  }

  private Optional<Trial> trial(int cleaned, Terms terms) {
    Placement placement = PaperStrategy.cleaned(problem, cleaned);
    placement.dropGoneEntries();
    return new LeanTrial(placement, goal, offers, terms).run()
        ? Optional.of(
            new Trial(cleaned, terms, placement, placement.movedState(), placement.tableSize()))
        : Optional.empty();
  }
}
