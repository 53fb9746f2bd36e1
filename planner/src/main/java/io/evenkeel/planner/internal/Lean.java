package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.Shedding.Terms;
import java.util.ArrayList;
import java.util.Arrays;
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
final class Lean {
  private static final int PRICE_BISECTIONS = 5;
  private static final int LOAD_BISECTIONS = 10;

  private final Problem problem;
  private final Goal goal;
  private final Offers offers;
  private final double averageState;
  private final double lowestPrice;
  private final double highestPrice;

  /**
   * @param entryWorth the least that a table entry is worth, in the state of an average key
   */
  Lean(Problem problem, Goal goal, double entryWorth) {
    this.problem = problem;
    this.goal = goal;
    offers = new Offers(problem);
    // Any price above zero makes heavy keys go first where there is no state to tell them apart.
    averageState = problem.state > 0 ? problem.state / problem.keys : 1;
    lowestPrice = Math.max(entryWorth, 1e-6) * averageState;
    highestPrice = Math.max(problem.state, lowestPrice);
  }

  Placement place() {
    List<Placement> plans = new ArrayList<>();
    plans.add(new Placement(problem));
    plans.add(Strategy.MIXED.place(problem));
    int given = plans.size();
    cheapest(0, false).ifPresent(plans::add);
    if (hasKeyThatFitsNowhere()) {
      cheapest(0, true).ifPresent(plans::add);
    }
    if (plans.size() == given) {
      relaxed().ifPresent(plans::add);
    }
    plans.forEach(Placement::dropGoneEntries);
    return plans.stream().min(goal.preference()).orElseThrow();
  }

  private boolean hasKeyThatFitsNowhere() {
    double mostRoom = goal.restLimit() - Arrays.stream(problem.loads).min().orElseThrow();
    return IntStream.range(0, problem.tasks)
        .filter(task -> problem.loads[task] > goal.limit(task))
        .mapToObj(problem::lots)
        .flatMap(List::stream)
        .anyMatch(lot -> lot.cost > mostRoom && !goal.seats().containsKey(lot));
  }

  private Optional<Placement> cheapest(double allowed, boolean bold) {
    Optional<Placement> free = trial(0, new Terms(allowed, lowestPrice, false, bold));
    if (free.isPresent()) {
      return free;
    }
    // How many entries to send home first: none, then 1/16, 1/4 and all of them.
    return IntStream.of(0, problem.tableSize / 16, problem.tableSize / 4, problem.tableSize)
        .distinct()
        .mapToObj(entries -> atLowestFittingPrice(entries, allowed, bold))
        .flatMap(Optional::stream)
        .min(Comparator.comparingDouble(Placement::movedState));
  }

  private Optional<Placement> atLowestFittingPrice(int entries, double allowed, boolean bold) {
    Optional<Placement> dearest = trial(entries, new Terms(allowed, highestPrice, true, bold));
    if (dearest.isEmpty()) {
      return dearest;
    }
    Placement best = dearest.get();
    double tooLow = Math.max(lowestPrice, averageState / 64);
    double enough = highestPrice;
    while (enough > tooLow * (1 + 1.0 / (1 << PRICE_BISECTIONS))) {
      double price = Math.sqrt(tooLow) * Math.sqrt(enough);
      Optional<Placement> plan = trial(entries, new Terms(allowed, price, true, bold));
      if (plan.isPresent()) {
        enough = price;
        best = plan.get().movedState() < best.movedState() ? plan.get() : best;
      } else {
        tooLow = price;
      }
    }
    return Optional.of(best);
  }

  /** The goal is out of reach, for the table's limit or because the keys are too coarse. */
  private Optional<Placement> relaxed() {
    double tooLow = goal.restLimit();
    double enough = Math.max(tooLow, Strategy.cleaned(problem, problem.tableSize).highestLoad());
    enough = Math.max(enough, new Placement(problem).highestLoad());
    for (int i = 0; i < LOAD_BISECTIONS; i++) {
      double allowed = (tooLow + enough) / 2;
      Terms fewestEntries = new Terms(allowed, highestPrice, true, false);
      if (trial(0, new Terms(allowed, lowestPrice, false, false)).isPresent()
          || trial(0, fewestEntries).isPresent()
          || (problem.tableSize > 0 && trial(problem.tableSize, fewestEntries).isPresent())) {
        enough = allowed;
      } else {
        tooLow = allowed;
      }
    }
    return cheapest(enough, false);
  }

  private Optional<Placement> trial(int entries, Terms terms) {
    Placement placement = Strategy.cleaned(problem, entries);
    placement.dropGoneEntries();
    boolean within = new Shedding(placement, goal, offers, terms).run();
    return within && placement.tableFits() ? Optional.of(placement) : Optional.empty();
  }
}
