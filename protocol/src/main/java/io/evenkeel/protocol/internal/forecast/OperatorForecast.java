package io.evenkeel.protocol.internal.forecast;

import io.evenkeel.protocol.internal.stats.ForecastBasis;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * What only all of an operator's reports show together: whether jumps in its keys' loads tend to
 * last, and which tasks are on slower machines. Its costs are those on the fastest machine.
 */
public final class OperatorForecast {
  /**
   * Jumps are taken to last until the record says otherwise. That belief weighs this much of the
   * present jumps, so small ones that faded do not speak against a large one.
   */
  private static final double BENEFIT_OF_DOUBT = 0.25;

  /** A machine counts as different beyond this share, plus so many standard errors. */
  private static final double SAME_SPEED = 0.15;

  private static final double SPEED_ERRORS = 4;

  private final List<LoadReport> reports;
  private final List<ForecastBasis> bases;
  private final double[] slowness;
  private final double[] otherScales;
  private final double[] loads;

  /** The share of each jump that is not expected to last. */
  private final double doubt;

  /** Takes one report from each task, in task order. */
  public OperatorForecast(List<LoadReport> reports) {
    this.reports = reports;
    bases = reports.stream().map(OperatorForecast::basisOf).toList();
    double benefit = BENEFIT_OF_DOUBT * sum(ForecastBasis::jumped);
    double tested = sum(ForecastBasis::tested) + benefit;
    double lasting = tested == 0 ? 1 : (sum(ForecastBasis::lasted) + benefit) / tested;
    // A move for a jump that more likely fades than lasts would more likely do harm than good.
    doubt = lasting < 0.5 ? 1 : Math.max(0, 1 - lasting);
    slowness = slowness(bases);
    otherScales = new double[reports.size()];
    loads = new double[reports.size()];
    Arrays.setAll(loads, this::weigh);
  }

  /** An older worker states only one interval's variance, of which its average has a quarter. */
  private static ForecastBasis basisOf(LoadReport report) {
    ForecastBasis basis = report.basis();
    double fleeting = Math.min(report.passing().arrived(), report.passing().vanished());
    return basis != null
        ? basis
        : new ForecastBasis(report.variance() / 4 + fleeting, 0, 0, 0, 0, 0, List.of(), 0);
  }

  /** Each task's keys are a random sample of all, so their mean cost tells the machines apart. */
  private static double[] slowness(List<ForecastBasis> bases) {
    List<ForecastBasis> known =
        bases.stream()
            .filter(basis -> basis.typicalCost() > 0)
            .sorted(Comparator.comparingDouble(ForecastBasis::typicalCost))
            .toList();
    double[] ratios =
        bases.stream()
            .mapToDouble(
                own -> own.typicalCost() == 0 ? 1 : ratio(own, known.get((known.size() - 1) / 2)))
            .toArray();
    double fastest = Arrays.stream(ratios).min().orElse(1);
    return Arrays.stream(ratios).map(ratio -> ratio / fastest).toArray();
  }

  private static double ratio(ForecastBasis own, ForecastBasis usual) {
    double chance =
        SAME_SPEED * usual.typicalCost()
            + SPEED_ERRORS * Math.hypot(own.typicalError(), usual.typicalError());
    double ratio = own.typicalCost() / usual.typicalCost();
    return Math.abs(own.typicalCost() - usual.typicalCost()) > chance
        ? Math.max(1e-3, Math.min(1e3, ratio))
        : 1;
  }

  private double weigh(int task) {
    LoadReport report = reports.get(task);
    ForecastBasis basis = bases.get(task);
    double others = report.expectedLoad();
    double named = 0;
    for (int i = 0; i < basis.namedJumps().size(); i++) {
      others -= report.named().get(i).cost();
      named += namedCost(task, i);
    }
    // What is left by rounding alone must not be blown up to carry a jump.
    boolean any = others > 1e-9 * report.expectedLoad();
    otherScales[task] =
        (any ? Math.max(0, 1 - doubt * basis.otherJumps() / others) : 1) / slowness[task];
    return named + Math.max(0, others) * otherScales[task];
  }

  /** The cost to expect of the key at this place among those that a task named. */
  public double namedCost(int task, int index) {
    double reported = reports.get(task).named().get(index).cost();
    List<Float> jumps = bases.get(task).namedJumps();
    return index < jumps.size()
        ? Math.max(0, reported - doubt * jumps.get(index)) / slowness[task]
        : reported * otherScales[task];
  }

  /** The cost to expect of a vector's key, or of a bucket, that a task reported with this one. */
  public double unnamedCost(int task, double reported) {
    return reported * otherScales[task];
  }

  /** The sum of the costs to expect of a task's keys. */
  public double load(int task) {
    return loads[task];
  }

  /** How many times as long as the fastest task this one takes for the same tuple. */
  public double slowness(int task) {
    return slowness[task];
  }

  /** The standard error of a task's load, on its own machine. */
  public double uncertainty(int task) {
    return Math.sqrt(bases.get(task).uncertainty());
  }

  /** How far a typical task's load will stray from the expected in one interval. */
  public double noise() {
    // The median, so that one task's hot key does not pass for noise on all.
    double[] variances = reports.stream().mapToDouble(LoadReport::variance).sorted().toArray();
    return Math.sqrt(
        variances[variances.length / 2] + doubt * sum(ForecastBasis::jumped) / variances.length);
  }

  /** Whether keys have jumped, and the record says that such jumps do not last. */
  public boolean ignoresJumps() {
    return doubt == 1 && sum(ForecastBasis::jumped) > 0;
  }

  private double sum(ToDoubleFunction<ForecastBasis> part) {
    return bases.stream().mapToDouble(part).sum();
  }
}
