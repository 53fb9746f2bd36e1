package io.evenkeel.protocol.internal.forecast;

import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.ForecastBasis;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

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

  /**
   * A machine begins to count as different at the first of so many standard errors, and fully does
   * at the second.
   */
  private static final double MAYBE_SLOW = 2.5;

  private static final double PLAINLY_SLOW = 4;

  /** Like machines differ by about this share, however steady each one is. */
  private static final double LIKE_MACHINES = 0.04;

  private final List<LoadReport> reports;
  private final List<ForecastBasis> bases;
  private final double[] slowness;

  /** By task: what turns its costs into those on the fastest machine. */
  private final double[] scales;

  /** By task: the share by which its scale may be off. */
  private final double[] scaleErrors;

  private final double[] otherScales;
  private final double[] loads;

  /**
   * By task: what each of its buckets gains, so that all hold an equal share of the passing load.
   */
  private final double[] evened;

  /** The mean square of what that adds to a task: all error, if those keys do come again. */
  private final double evenedError;

  /** The share of each jump that is not expected to last; negative where jumps tend to go on. */
  private final double doubt;

  /**
   * After a change of the whole stream's pace, some tasks have caught up and others lag. This is
   * how far that may set them apart.
   */
  private final double lag;

  /** Takes one report from each task, in task order. */
  public OperatorForecast(List<LoadReport> reports) {
    this.reports = reports;
    bases = reports.stream().map(OperatorForecast::basisOf).toList();
    double benefit = BENEFIT_OF_DOUBT * sum(ForecastBasis::jumped);
    double tested = sum(ForecastBasis::tested) + benefit;
    double lasting = tested == 0 ? 1 : (sum(ForecastBasis::lasted) + benefit) / tested;
    // A move for a jump that more likely fades than lasts would more likely do harm than good.
    doubt = lasting < 0.5 ? 1 : 1 - lasting;
    lag = sum(ForecastBasis::lag) / bases.size();
    slowness = new double[bases.size()];
    scales = new double[bases.size()];
    scaleErrors = new double[bases.size()];
    compareMachines();
    otherScales = new double[reports.size()];
    evened = evenOutPassing();
    evenedError =
        IntStream.range(0, evened.length)
            .mapToDouble(task -> square(evened[task] * reports.get(task).buckets().size()))
            .average()
            .orElse(0);
    loads = new double[reports.size()];
    Arrays.setAll(loads, this::weigh);
  }

  /** An older worker states only one interval's variance, of which its average has a quarter. */
  private static ForecastBasis basisOf(LoadReport report) {
    ForecastBasis basis = report.basis();
    double fleeting = Math.min(report.passing().arrived(), report.passing().vanished());
    return basis != null
        ? basis
        : new ForecastBasis(report.variance() / 4 + fleeting, 0, 0, 0, 0, 0, 0, 0, List.of(), 0);
  }

  /** Each task's keys are a random sample of all, so their mean cost tells the machines apart. */
  private void compareMachines() {
    List<ForecastBasis> known =
        bases.stream()
            .filter(basis -> basis.typicalCost() > 0)
            .sorted(Comparator.comparingDouble(ForecastBasis::typicalCost))
            .toList();
    Arrays.fill(slowness, 1);
    Arrays.fill(scales, 1);
    for (int task = 0; task < slowness.length; task++) {
      ForecastBasis own = bases.get(task);
      if (own.typicalCost() > 0) {
        ForecastBasis usual = known.get((known.size() - 1) / 2);
        double difference =
            Math.log(Math.max(1e-3, Math.min(1e3, own.typicalCost() / usual.typicalCost())));
        double keys = square(own.keyError()) + square(usual.keyError());
        double timing =
            square(own.timingError()) + square(usual.timingError()) + square(LIKE_MACHINES);
        // Errors are shares of each mean, so one that a few dear tuples have raised proves little.
        double ratio = Math.exp(difference);
        double errors =
            Math.abs(ratio - 1)
                / Math.sqrt(
                    square(ratio) * costError(own)
                        + costError(usual)
                        + ratio * square(LIKE_MACHINES));
        double machine =
            difference
                * Math.max(0, Math.min(1, (errors - MAYBE_SLOW) / (PLAINLY_SLOW - MAYBE_SLOW)));
        slowness[task] = Math.exp(machine);
        // Of the rest, what is not owed to the keys is the noise of timing, which must move none.
        scales[task] = Math.exp((machine - difference) * timing / (keys + timing));
        scaleErrors[task] =
            own.timingError() * (machine == 0 ? Math.sqrt(keys / (keys + timing)) : 1);
      }
    }
    double fastest = Arrays.stream(slowness).min().orElse(1);
    for (int task = 0; task < slowness.length; task++) {
      slowness[task] /= fastest;
      scales[task] /= slowness[task];
    }
  }

  /** The squared share by which a task's typical cost may be off. */
  private static double costError(ForecastBasis basis) {
    return square(basis.keyError()) + square(basis.timingError());
  }

  /** Keys that come once fall into all buckets alike, and which got more of them was luck. */
  private double[] evenOutPassing() {
    double[] passing = new double[reports.size()];
    Arrays.setAll(
        passing,
        task ->
            reports.get(task).basis() == null
                ? 0
                : reports.get(task).passing().cost() * scales[task]);
    double buckets = reports.stream().mapToInt(report -> report.buckets().size()).sum();
    double each = Arrays.stream(passing).sum() / Math.max(1, buckets);
    return IntStream.range(0, passing.length)
        .mapToDouble(
            task -> {
              int own = reports.get(task).buckets().size();
              return own == 0 ? 0 : each - passing[task] / own;
            })
        .toArray();
  }

  private double weigh(int task) {
    LoadReport report = reports.get(task);
    ForecastBasis basis = bases.get(task);
    double all = report.expectedLoad();
    double others = all;
    double named = 0;
    for (int i = 0; i < basis.namedJumps().size(); i++) {
      others -= report.named().get(i).cost();
      named += namedCost(task, i);
    }
    // What is left by rounding alone must not be blown up to carry a jump.
    boolean any = others > 1e-9 * all;
    otherScales[task] =
        (any ? Math.max(0, 1 - doubt * basis.otherJumps() / others) : 1) * scales[task];
    return Math.max(0, named + others * otherScales[task] + evened[task] * report.buckets().size());
  }

  /** The cost to expect of the key at this place among those that a task named. */
  public double namedCost(int task, int index) {
    double reported = reports.get(task).named().get(index).cost();
    List<Float> jumps = bases.get(task).namedJumps();
    return index < jumps.size()
        ? Math.max(0, reported - doubt * jumps.get(index)) * scales[task]
        : reported * otherScales[task];
  }

  /** The cost to expect of each of a vector's keys. */
  public double cost(KeyVector vector) {
    return vector.cost() * otherScales[vector.task()];
  }

  /** The cost to expect of the unnamed keys in one of a task's buckets. */
  public double cost(int task, BucketLoad bucket) {
    return Math.max(0, bucket.cost() * otherScales[task] + evened[task]);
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

    return Math.sqrt(
        bases.get(task).uncertainty()
            + square(lag)
            + evenedError
            + square(scaleErrors[task] * loads[task] * slowness[task]));
  }

  /** How far a typical task's load will stray from the expected in one interval. */
  public double noise() {
    // The median, so that one task's hot key does not pass for noise on all.
    double[] variances = reports.stream().mapToDouble(LoadReport::variance).sorted().toArray();
    return Math.sqrt(
        variances[variances.length / 2]
            + Math.max(0, doubt) * sum(ForecastBasis::jumped) / variances.length);
  }

  /** The size of the recent jumps that lasted, as one load. */
  public double lastingJumps() {
    return Math.sqrt(sum(ForecastBasis::lasted));
  }

  /** Whether keys have jumped, and the record says that such jumps do not last. */
  public boolean ignoresJumps() {
    return doubt == 1 && sum(ForecastBasis::jumped) > 0;
  }

  private static double square(double value) {
    return value * value;
  }

  private double sum(ToDoubleFunction<ForecastBasis> part) {
    return bases.stream().mapToDouble(part).sum();
  }
}
