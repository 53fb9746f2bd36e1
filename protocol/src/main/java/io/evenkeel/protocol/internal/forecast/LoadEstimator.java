package io.evenkeel.protocol.internal.forecast;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.ForecastBasis;
import io.evenkeel.protocol.internal.stats.KeySample;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One task's estimate of its keys' loads. Only the task's thread calls it.
 *
 * <pre>
 * for each tuple:      usage.arrive(), and for some or all, measured(usage, cost)
 * after each period:   beginSweep, then for each key close and add, then endSweep
 * </pre>
 *
 * <p>A sweep may run in slices, with tuples between them.
 */
public final class LoadEstimator {
  /** The share of its weight that the record of past jumps keeps over one period. */
  private static final double SCORE_MEMORY = 0.97;

  /**
   * Where tuples come more regularly than at random, what varies is largely the pace of the whole
   * stream, which upsets no balance. Then as little as this share of the error counts.
   */
  private static final double REGULAR = 0.15;

  private final TupleCosts tupleCosts = new TupleCosts();
  private @Nullable MeasuringPeriod period;
  private Sums sums = new Sums();
  private boolean forecasts;
  private int uncounted;
  private double tested;
  private double lasted;
  private double continued;

  private static final class Sums {
    double variance;

    /** What the variance would be if tuples came at random. */
    double randomVariance;

    double uncertainty;

    /** What the uncertainty would be if the load were that of this period alone. */
    double periodUncertainty;

    double jumped;
    double squaredLags;

    int measuredKeys;
    double costs;
    double squaredCosts;
  }

  /** Takes the cost of one of the key's tuples. Which tuples are measured must not depend on it. */
  public void measured(KeyUsage usage, double cost) {
    tupleCosts.measure(usage, cost);
  }

  /** Says that up to so many tuples may be counted in a later period than they came in. */
  public void allowFor(int uncounted) {
    this.uncounted = uncounted;
  }

  /**
   * Ends a period.
   *
   * @param length the period's length over the user's interval, for which loads are then stated
   * @param algorithm the paper's algorithms are told the last period's load, and not a forecast
   */
  public void beginSweep(double length, Algorithm algorithm) {
    if (!(length > 0)) {
      throw new IllegalArgumentException("a period must have a length: " + length);
    }
    tupleCosts.settle();
    period = new MeasuringPeriod(length, period, tupleCosts, lasted >= tested / 2);
    forecasts = algorithm.forecasts();
    sums = new Sums();
  }

  /**
   * Closes the period for one key. Call it once a sweep, and then ask whether the key has faded.
   */
  public void close(KeyUsage usage) {
    usage.close(requireNonNull(period));
  }

  /** Puts a key into the report, by its canonical value. */
  public void add(
      KeySample sample, @Nullable Object key, int bucket, int home, KeyUsage usage, double state) {
    MeasuringPeriod closing = requireNonNull(period);
    double cost = tupleCosts.of(usage);
    double last = Math.max(0, usage.rate() + usage.lag()) * cost;
    double jump = usage.jump() * cost;
    double load = forecasts ? Math.max(0, usage.rate() * cost + jump) : last;
    sample.add(key, bucket, home, load, state);
    double error = usage.evidence() == 0 ? 0 : sumErrors(usage, closing, load, cost);
    closing.onLag(last - load, Math.max(1, usage.dispersion()) * load * cost / closing.length);
    if (forecasts) {
      // A trace's averages are of loads, so there a unit of load stands for a tuple.
      double unit = usage.exact() ? 1 : cost;
      sample.qualifyLast(jump, last - load, unit, unit == 0 ? 0 : error / unit, usage.passing());
      sums.jumped += jump * jump;
      sums.squaredLags += (last - load) * (last - load);
    }
    if (usage.measuredCost() > 0 && !usage.exact()) {
      sums.measuredKeys++;
      sums.costs += cost;
      sums.squaredCosts += cost * cost;
    }
  }

  /** Answers the standard error that chance arrivals leave in the load. */
  private double sumErrors(KeyUsage usage, MeasuringPeriod closing, double load, double cost) {
    double variance = usage.dispersion() * load * cost;
    double evidence = usage.jump() == 0 ? usage.evidence() : closing.length;
    // An average that fades draws on more intervals than its weights add up to.
    double ofRate = variance / Math.max(evidence, 2 * evidence - 1);
    // A key that has come once may not come again.
    double ofStaying =
        usage.passing() && closing.watched > 0 ? Math.pow(usage.rate() * cost, 2) : 0;
    double ofCost = usage.rate() * usage.rate() * tupleCosts.error(usage);
    sums.variance += variance;
    sums.randomVariance += load * cost;
    sums.uncertainty += Math.max(ofRate, ofStaying) + ofCost;
    sums.periodUncertainty += variance / closing.length + ofCost;
    return Math.sqrt(ofRate);
  }

  /** Completes the sample, which another thread may then summarise. */
  public void endSweep(KeySample sample) {
    MeasuringPeriod closed = requireNonNull(period);
    tested = SCORE_MEMORY * tested + closed.tested;
    lasted = SCORE_MEMORY * lasted + closed.lasted;
    continued = SCORE_MEMORY * continued + closed.continued;
    int keys = sums.measuredKeys;
    double typicalCost = sums.costs / Math.max(1, keys);

    double spread = Math.max(0, sums.squaredCosts / Math.max(1, keys) - typicalCost * typicalCost);
    double catchUp = closed.catchUp();
    double chance =
        sums.variance < sums.randomVariance
            ? Math.max(REGULAR, sums.variance / sums.randomVariance)
            : 1;
    sample.complete(
        (costs, columns, size) -> CostRevision.apply(costs, columns, size, catchUp),
        sums.variance,
        new ForecastBasis(
            chance
                    * Math.max(
                        sums.uncertainty,
                        (closed.change() > 0 ? 1 : catchUp) * sums.periodUncertainty)
                + Math.pow(uncounted * typicalCost / closed.length, 2),
            closed.remainingLag(),
            sums.jumped + catchUp * catchUp * sums.squaredLags,
            tested,
            lasted,
            continued * Math.min(1, closed.length),
            typicalCost,
            // A few keys may all be dear, however alike they are.
            typicalCost == 0
                ? 0
                : Math.sqrt((spread / typicalCost / typicalCost + 1.0 / keys) / keys),
            tupleCosts.timingError(),
            List.of(),
            0));
  }
}
