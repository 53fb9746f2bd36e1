package io.evenkeel.planner.internal;

import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.planner.internal.split.SplitPolicy;
import io.evenkeel.planner.internal.split.WaterLevel;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.forecast.LoadEstimator;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.SplitChange;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tasks that count a Zipf stream, report it and follow the plans. The interval is 10 s. */
final class GeneratedOperator {

  static final int KEYS = 10_000;
  private static final int TUPLES_A_SECOND = 13_000;
  private static final double DELAY = 0.1;

  final int tasks;
  final double[] slowness;
  final double[] costs = DoubleStream.generate(() -> 1).limit(KEYS).toArray();
  final double[] states = DoubleStream.generate(() -> 100).limit(KEYS).toArray();

  /** How often each key has moved. */
  final int[] moves = new int[KEYS];

  int migrations;

  /** Over runs of about 500 tuples, a task is slowed by a factor of up to e to this power. */
  double unsteadiness;

  boolean mergeable;
  PlanSettings settings = PlanSettings.DEFAULTS;

  /**
   * How often a key has been split or joined, and how often it has lost a task but stayed split.
   */
  int flips;

  int reshuffles;

  private final double[] slowed;

  private final Random random;
  private final double[] cumulative = new double[KEYS];
  private final List<Integer> keysByRank =
      new ArrayList<>(IntStream.range(0, KEYS).boxed().toList());
  private final Key[] keys = new Key[KEYS];
  private final KeyUsage[] usages = new KeyUsage[KEYS];
  private final int[] owners = new int[KEYS];
  private final LoadEstimator[] estimators;
  private double unclosed;
  private Routing routing;

  GeneratedOperator(double skew, long seed) {
    this(15, skew, seed);
  }

  GeneratedOperator(int tasks, double skew, long seed) {
    this.tasks = tasks;
    slowness = DoubleStream.generate(() -> 1).limit(tasks).toArray();
    slowed = slowness.clone();
    estimators = new LoadEstimator[tasks];
    routing = Routing.initial(tasks);
    random = new Random(seed);
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -skew));
    Arrays.parallelPrefix(cumulative, Double::sum);
    Arrays.setAll(keys, key -> Key.of("k" + key));
    Arrays.setAll(usages, key -> new KeyUsage());
    Arrays.setAll(owners, key -> routing.taskOf(keys[key]));
    Arrays.setAll(estimators, task -> new LoadEstimator());
    redraw();
  }

  /** Makes other keys the hot ones. */
  void redraw() {
    Collections.shuffle(keysByRank, random);
  }

  /** Gives the hottest key this share of all tuples. */
  void heat(double share) {
    double rest = cumulative[KEYS - 1] - cumulative[0];
    double added = rest * share / (1 - share) - cumulative[0];
    Arrays.setAll(cumulative, rank -> cumulative[rank] + added);
  }

  /** Lets a cold key and the hottest change places. */
  void replaceHottest() {
    Collections.swap(keysByRank, 0, KEYS / 2 + random.nextInt(KEYS / 2));
  }

  Routing routing() {
    return routing;
  }

  int hottest() {
    return keysByRank.get(0);
  }

  int taskOf(int key) {
    return owners[key];
  }

  /** Runs periods of these lengths in seconds, and plans after each. */
  void run(double... periods) {
    for (double seconds : periods) {
      flow(seconds * TUPLES_A_SECOND);
      List<TaskSummary> summaries = summarise(seconds, 0.7);
      follow(decide(summaries), summaries);
    }
  }

  /** Gives each key a first tuple, which costs next to nothing. */
  void touchAll() {
    for (int key = 0; key < KEYS; key++) {
      usages[key].arrive();
      estimators[owners[key]].measured(usages[key], 0.005);
    }
  }

  /**
   * Runs for ten seconds as fast as the busiest task allows, in the rounds that a backlog calls
   * for, and answers the share of the ideal throughput. Noticing a change, and migrating, take 100
   * ms.
   */
  double runSaturated() {
    double tuples = flowFor(DELAY);
    summarise(unclosed + DELAY, 1);
    double now = DELAY;
    for (double length = 0.15; now + length + DELAY < 10; length = Math.min(1, 1.5 * length)) {
      tuples += flowFor(length);
      now += length;
      List<TaskSummary> summaries = summarise(length, 1);
      Plan plan = decide(summaries);
      if (!plan.movesNothing()) {
        tuples += flowFor(DELAY);
        now += DELAY;
        follow(plan, summaries);
        summarise(DELAY, 1);
      }
    }
    unclosed = 10 - now;
    return (tuples + flowFor(unclosed)) / (10 * TUPLES_A_SECOND);
  }

  private double flowFor(double seconds) {
    double tuples = seconds * TUPLES_A_SECOND / imbalance();
    flow(tuples);
    return tuples;
  }

  /** One tuple in a hundred meets a pause of the thread. */
  private void flow(double tuples) {
    for (int i = 0; i < tuples; i++) {
      int rank = -1 - Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[KEYS - 1]);
      int key = keysByRank.get(Math.max(0, rank));
      double pause = random.nextInt(100) == 0 ? 2 * Math.pow(15, random.nextDouble()) : 0;
      if (unsteadiness > 0 && random.nextInt(500) == 0) {
        slowed[owners[key]] = Math.exp(unsteadiness * random.nextDouble());
      }
      double cost =
          costs[key]
              * slowness[owners[key]]
              * slowed[owners[key]]
              * (0.8 + 0.4 * random.nextDouble());
      usages[key].arrive();
      estimators[owners[key]].measured(usages[key], cost + pause);
    }
  }

  /** Each task's true share of the time that all take. */
  double[] shares() {
    double[] times = new double[tasks];
    List<WaterLevel.Flow> flows = new ArrayList<>();
    for (int rank = 0; rank < KEYS; rank++) {
      int key = keysByRank.get(rank);
      double weight = cumulative[rank] - (rank == 0 ? 0 : cumulative[rank - 1]);
      List<Integer> parts = routing.partsOf(keys[key]);
      if (parts.isEmpty()) {
        times[owners[key]] += weight * costs[key] * slowness[owners[key]];
      } else {
        flows.add(new WaterLevel.Flow(weight * costs[key], parts));
      }
    }
    double[] level = new WaterLevel(times, flows).loads();
    double total = Arrays.stream(level).sum();
    return Arrays.stream(level).map(time -> time / total).toArray();
  }

  double imbalance() {
    return tasks * Arrays.stream(shares()).max().orElseThrow();
  }

  /** The imbalance that the hottest key allows, where all tuples cost the same. */
  double floor() {
    return tasks * cumulative[0] / cumulative[KEYS - 1];
  }

  private List<TaskSummary> summarise(double seconds, double busy) {
    List<TaskSummary> summaries = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      KeySample sample = new KeySample(task, KEYS / tasks);
      LoadEstimator estimator = estimators[task];
      estimator.beginSweep(seconds / 10, settings.algorithm());
      for (int key = 0; key < KEYS; key++) {
        if (owners[key] == task) {
          int bucket = keys[key].bucket();
          estimator.close(usages[key]);
          estimator.add(
              sample, keys[key].value(), bucket, routing.homeOf(bucket), usages[key], states[key]);
        }
      }
      estimator.endSweep(sample);
      summaries.add(TaskSummary.of(sample, new TaskActivity(0, 1, 1, busy), 8));
    }
    return summaries;
  }

  private Plan decide(List<TaskSummary> summaries) {
    List<LoadReport> sent =
        summaries.stream()
            .map(summary -> WireCodec.decode(WireCodec.encode(summary.report()), LoadReport.class))
            .toList();
    RebalanceDecision decision =
        mergeable
            ? SplitPolicy.decide(sent, routing.splits(), settings, false, Double.POSITIVE_INFINITY)
            : RebalancePolicy.decide(sent, settings, false);
    return decision.plan();
  }

  private void follow(Plan plan, List<TaskSummary> summaries) {
    if (plan.movesNothing()) {
      return;
    }
    migrations++;
    List<PlannedKey> named = new ArrayList<>(plan.keys());
    summaries.forEach(summary -> named.addAll(summary.name(plan.vectors())));
    Batch batch =
        new Batch(
                new Attempt(routing.epoch(), 1),
                named.stream().map(PlannedKey::move).toList(),
                plan.buckets().stream().map(PlannedBucket::move).toList())
            .splitting(plan.splits(), routing);
    for (SplitChange change : batch.splits()) {
      if (change.before().isEmpty() || change.split().parts().isEmpty()) {
        flips++;
      } else if (!change.leaving().isEmpty()) {
        reshuffles++;
      }
    }
    routing = routing.after(batch);
    for (int key = 0; key < KEYS; key++) {
      if (owners[key] != routing.taskOf(keys[key])) {
        owners[key] = routing.taskOf(keys[key]);
        moves[key]++;
        ByteSink out = new ByteSink();
        usages[key].writeUsage(out);
        usages[key] = new KeyUsage();
        usages[key].readUsage(new ByteSource(out.toBytes()));
      }
    }
  }
}
