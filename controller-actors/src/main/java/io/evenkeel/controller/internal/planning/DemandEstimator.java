package io.evenkeel.controller.internal.planning;

import io.evenkeel.planner.internal.forecast.DemandCorrection;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Each task's share of the demand, averaged over the rounds since it last changed.
 *
 * <p>A saturated operator's reports mislead. A task that is busy all the time reports the same load
 * however much more is sent to it, and all loads rise and fall together with the balance. Shares of
 * what arrived do neither.
 */
final class DemandEstimator {
  private static final int MAX_ROUNDS = 16;

  /** A difference of four standard deviations is a change, not noise. */
  private static final double SURPRISE = 4 * 4;

  /** The load that a plan shifts is taken to be off by this share of itself. */
  private static final double PLAN_ERROR = 0.25;

  /** The median of a standard normal variable's square. */
  private static final double MEDIAN_SQUARE = 0.455;

  private static final double DISPERSION_SMOOTHING = 0.2;

  /** So that one abrupt change does not pass for noise. */
  private static final double DISPERSION_CLIP = 3;

  /** A report's variance is one interval's, four times that of the average that it states. */
  private static final double AS_REPORTED = 4;

  /** Newest first. */
  private final Deque<Sample> rounds = new ArrayDeque<>();

  /** How much more the shares vary than those of tuples that come at random and cost the same. */
  private double dispersion = 1;

  private long epoch = -1;
  private long plannedEpoch = -1;
  private double[] shifts = {};

  /** Shares as sure as if they were counted from so many tuples. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Sample(double[] shares, double tuples) {
    Sample plus(Sample other) {
      double sum = tuples + other.tuples;
      double[] mean = new double[shares.length];
      Arrays.setAll(
          mean, task -> (shares[task] * tuples + other.shares[task] * other.tuples) / sum);
      return new Sample(mean, sum);
    }

    /** Of a count at random. An empty task is no surer than an average one. */
    double variance(int task) {
      return Math.max(shares[task], 1.0 / shares.length) / tuples;
    }

    /** Each task's squared difference, in variances. */
    DoubleStream distances(Sample other) {
      return IntStream.range(0, shares.length)
          .mapToDouble(
              task ->
                  Math.pow(shares[task] - other.shares[task], 2)
                      / (variance(task) + other.variance(task)));
    }
  }

  /** Takes in a round that ran under the routing of this epoch alone. */
  void add(List<LoadReport> round, long roundEpoch) {
    follow(roundEpoch, round.size());
    double[] demands = round.stream().mapToDouble(report -> report.activity().demand()).toArray();
    double total = Arrays.stream(demands).sum();
    double tuples = round.stream().mapToDouble(report -> report.activity().arrived()).sum();
    if (total == 0 || tuples == 0) {
      return;
    }
    Sample sample = new Sample(Arrays.stream(demands).map(one -> one / total).toArray(), tuples);
    if (!rounds.isEmpty()) {
      double median = sample.distances(rounds.getFirst()).sorted().toArray()[demands.length / 2];
      double seen = Math.min(median / MEDIAN_SQUARE, DISPERSION_CLIP * dispersion);
      dispersion += DISPERSION_SMOOTHING * (seen - dispersion);
    }
    rounds.addFirst(sample);
    keep(Math.min(MAX_ROUNDS, sinceChange()));
  }

  /** A plan will shift these shares, and end in this epoch. What is known then still counts. */
  void onPlanned(double[] planned, long endEpoch) {
    shifts = planned.clone();
    plannedEpoch = endEpoch;
  }

  /**
   * What brings the reports' loads to the shares of the demand, if a task is saturated.
   *
   * @param averaged whether to go by more than the last round
   */
  DemandCorrection correction(List<LoadReport> reports, long reportsEpoch, boolean averaged) {
    follow(reportsEpoch, reports.size());
    if (rounds.isEmpty() || reports.stream().noneMatch(report -> report.activity().saturated())) {
      return DemandCorrection.NONE;
    }
    Sample mean = averaged ? mean(List.copyOf(rounds)) : rounds.getFirst();
    double[] loads = reports.stream().mapToDouble(LoadReport::expectedLoad).toArray();
    double total = Arrays.stream(loads).sum();
    List<Double> factors = new ArrayList<>();
    List<Double> variances = new ArrayList<>();
    for (int task = 0; task < loads.length; task++) {
      double load = mean.shares[task] * total;
      factors.add(load > 0 && loads[task] > 0 ? load / loads[task] : 1);
      variances.add(AS_REPORTED * noise() * mean.variance(task) * total * total);
    }
    return new DemandCorrection(factors, variances);
  }

  private void follow(long next, int tasks) {
    if (next == epoch) {
      return;
    }
    List<Sample> before = List.copyOf(rounds);
    rounds.clear();
    if (next == plannedEpoch && !before.isEmpty() && shifts.length == tasks) {
      rounds.add(shifted(mean(before)));
    }
    epoch = next;
    plannedEpoch = -1;
  }

  private Sample shifted(Sample before) {
    double[] shares = new double[shifts.length];
    Arrays.setAll(shares, task -> Math.max(0, before.shares[task] + shifts[task]));
    double error = PLAN_ERROR * Arrays.stream(shifts).map(Math::abs).max().orElseThrow();
    return new Sample(shares, 1 / (1 / before.tuples + error * error * shares.length / noise()));
  }

  /** How many rounds are newer than the clearest change; all, if there is none. */
  private int sinceChange() {
    List<Sample> all = List.copyOf(rounds);
    int newer = all.size();
    double clearest = SURPRISE * noise();
    for (int cut = 1; cut < all.size(); cut++) {
      Sample older = mean(all.subList(cut, all.size()));
      double distance = mean(all.subList(0, cut)).distances(older).max().orElseThrow();
      if (distance > clearest) {
        clearest = distance;
        newer = cut;
      }
    }
    return newer;
  }

  private void keep(int count) {
    while (rounds.size() > count) {
      rounds.removeLast();
    }
  }

  private double noise() {
    return Math.max(1, dispersion);
  }

  private static Sample mean(List<Sample> samples) {
    return samples.stream().reduce(Sample::plus).orElseThrow();
  }
}
