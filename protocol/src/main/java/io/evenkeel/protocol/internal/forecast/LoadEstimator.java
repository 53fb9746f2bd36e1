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

  private static final class Sums {
    /** Of the load, if tuples came at random: in one interval, and in the averages. */
    double variance;

    double rateError;
    double costError;
    double jumped;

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

    period = new MeasuringPeriod(length, period);
    forecasts = algorithm.forecasts();
    sums = new Sums();
  }

  /**
   * Closes the period for one key. Call it once a sweep, and then ask whether the key has faded.
   */
  public void close(KeyUsage usage) {
    usage.close(requireNonNull(period), tupleCosts.of(usage));
  }

  /** Puts a key into the report, by its canonical value. */
  public void add(
      KeySample sample, @Nullable Object key, int bucket, int home, KeyUsage usage, double state) {
    MeasuringPeriod closing = requireNonNull(period);
    double cost = tupleCosts.of(usage);
    double last = Math.max(0, (double) usage.rate + usage.lag) * cost;
    double jump = usage.jump * cost;
    double load = forecasts ? Math.max(0, usage.rate * cost + jump) : last;
    sample.add(key, bucket, home, load, state);
    double evidence = jump == 0 && usage.evidence > 0 ? usage.evidence : closing.length;
    // An average that fades draws on more intervals than its weights add up to.
    double rateError = load * cost / Math.max(evidence, 2 * evidence - 1);
    if (forecasts && cost > 0) {
      // A trace's averages are of loads, so there a unit of load stands for a tuple.
      double unit = usage.exact() ? 1 : cost;
      sample.qualifyLast(
          jump,
          last - load,
          unit,
          Math.sqrt(closing.knownDispersion * rateError) / unit,
          !usage.recurs);
    }
    sums.variance += load * cost;
    sums.rateError += rateError;
    sums.costError += (double) usage.rate * usage.rate * tupleCosts.error(usage);
    sums.jumped += jump * jump;
    closing.onLag(last - load, load * cost / closing.length);
    if (usage.tupleCost > 0 && !usage.exact()) {
      sums.measuredKeys++;
      sums.costs += cost;
      sums.squaredCosts += cost * cost;
    }
  }

  /** Completes the sample, which another thread may then summarise. */
  public void endSweep(KeySample sample) {
    MeasuringPeriod closed = requireNonNull(period);

    int keys = sums.measuredKeys;
    double typicalCost = sums.costs / Math.max(1, keys);

    double spread = Math.max(0, sums.squaredCosts / Math.max(1, keys) - typicalCost * typicalCost);
    double catchUp = closed.catchUp();
    double dispersion = closed.dispersion();
    double rateError = Math.max(sums.rateError, catchUp * sums.variance / closed.length);
    sample.complete(
        (costs, columns, size) -> CostRevision.apply(costs, columns, size, catchUp),
        dispersion * sums.variance,
        new ForecastBasis(
            dispersion * Math.max(REGULAR, Math.min(1, dispersion)) * rateError
                + sums.costError
                + Math.pow(uncounted * typicalCost / closed.length, 2),
            closed.remainingLag(),
            forecasts ? sums.jumped : 0,
            closed.tested,
            closed.lasted,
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
