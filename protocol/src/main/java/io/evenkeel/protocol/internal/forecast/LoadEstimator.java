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

  /** The running figures of cost are means over about so many measurements. */
  private static final int COST_WINDOW = 1000;

  /** Fewer keys than this say nothing about the machine. */
  private static final int FEWEST_KEYS = 10;

  private @Nullable MeasuringPeriod period;
  private Sums sums = new Sums();
  private boolean forecasts;
  private double tested;
  private double lasted;

  /** The mean cost a tuple, each key counting once. Until the first sweep, each tuple does. */
  private double typicalCost;

  /** The mean squared relative difference between a tuple's cost and its key's. */
  private double costSpread;

  private int measurements;

  private static final class Sums {
    double variance;
    double uncertainty;

    /** What the uncertainty would be if all keys caught up with the period. */
    double periodUncertainty;

    double jumped;
    int measuredKeys;
    double costs;
    double squaredCosts;
  }

  /** Takes the cost of one of the key's tuples. Which tuples are measured must not depend on it. */
  public void measured(KeyUsage usage, double cost) {
    double before = usage.measuredCost();
    double believed = usage.measure(cost, typicalCost);
    measurements = Math.min(measurements + 1, COST_WINDOW);
    if (period == null || typicalCost == 0) {
      typicalCost += (believed - typicalCost) / measurements;
    }
    if (before > 0) {
      double off = (believed - before) / Math.max(before, usage.measuredCost());
      costSpread += (off * off - costSpread) / measurements;
    }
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
    // Until a cost is known, all tuples count alike.
    period = new MeasuringPeriod(length, period, measurements == 0 ? 1 : typicalCost);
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
    double cost = usage.tupleCost(closing.typicalCost);
    double last = Math.max(0, usage.rate() + usage.lag()) * cost;
    double jump = usage.jump() * cost;
    double load = forecasts ? Math.max(0, usage.rate() * cost + jump) : last;
    sample.add(key, bucket, home, load, state);
    if (forecasts) {
      sample.qualifyLast(jump, last - load, usage.passing());
    }
    if (usage.known()) {
      sumErrors(usage, closing, load, cost);
      closing.onLag(last - load, Math.max(1, usage.dispersion()) * load * cost / closing.length);
      sums.jumped += jump * jump;
    }
    if (usage.samples() > 0) {
      sums.measuredKeys++;
      sums.costs += usage.measuredCost();
      sums.squaredCosts += usage.measuredCost() * usage.measuredCost();
    }
  }

  private void sumErrors(KeyUsage usage, MeasuringPeriod closing, double load, double cost) {
    double variance = usage.dispersion() * load * cost;
    double evidence =
        usage.evidenceAfter(usage.lag() == 0 ? 0 : usage.jump() / usage.lag(), closing.length);
    // An average that fades draws on more intervals than its weights add up to.
    double ofRate = variance / Math.max(evidence, 2 * evidence - 1);
    if (usage.passing() && closing.watched > 0) {
      ofRate = Math.max(ofRate, Math.pow(usage.rate() * cost, 2));
    }
    double ofCost = load * load * costSpread / (usage.samples() + 1);
    sums.variance += variance;
    sums.uncertainty += ofRate + ofCost;
    sums.periodUncertainty += variance / closing.length + ofCost;
  }

  /** Completes the sample, which another thread may then summarise. */
  public void endSweep(KeySample sample) {
    MeasuringPeriod closed = requireNonNull(period);
    tested = SCORE_MEMORY * tested + closed.tested;
    lasted = SCORE_MEMORY * lasted + closed.lasted;
    int keys = sums.measuredKeys;
    typicalCost = keys == 0 ? typicalCost : sums.costs / keys;
    double spread = Math.max(0, sums.squaredCosts / Math.max(1, keys) - typicalCost * typicalCost);
    double catchUp = closed.catchUp();
    sample.complete(
        catchUp,
        sums.variance,
        new ForecastBasis(
            (1 - catchUp) * sums.uncertainty + catchUp * sums.periodUncertainty,
            sums.jumped,
            tested,
            lasted,
            keys < FEWEST_KEYS ? 0 : typicalCost,
            Math.sqrt(spread / Math.max(1, keys)),
            List.of(),
            0));
  }
}
