package io.evenkeel.sim.internal.replay;

import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.split.SplitPolicy;
import io.evenkeel.protocol.internal.forecast.KeyUsage;
import io.evenkeel.protocol.internal.forecast.LoadEstimator;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/**
 * Does after each interval what an operator's tasks and coordinator do, with instant migrations.
 */
final class BalancedReplay extends StrategyReplay {

  private final int index;
  private final PlanSettings settings;
  private final boolean mergeable;
  private final LoadEstimator[] estimators;
  private Routing routing;
  private boolean migrated;
  private double moved;

  BalancedReplay(int index, PlanSettings settings, int tasks, boolean mergeable) {
    super(settings.algorithm().toString(), tasks);
    this.index = index;
    this.settings = settings;
    this.mergeable = mergeable;
    routing = Routing.initial(tasks);
    estimators = new LoadEstimator[tasks];
    Arrays.setAll(estimators, task -> new LoadEstimator());
  }

  /** Goes on from here with keys that may be split. Their estimates start afresh. */
  BalancedReplay splittingFromNow(int newIndex) {
    BalancedReplay splitting = new BalancedReplay(newIndex, settings, routing.tasks(), true);
    splitting.routing = routing;
    splitting.continueFrom(this);
    return splitting;
  }

  @Override
  List<Integer> partsOf(TracedKey key) {
    return mergeable ? routing.partsOf(key.key) : List.of();
  }

  @Override
  int taskOf(TracedKey key) {
    TracedKey.Routed routed = key.usages[index];
    if (routed.task < 0) {
      routed.task = routing.taskOf(key.key);
    }
    return routed.task;
  }

  @Override
  StrategyResult.Step step(double load, double imbalance) {
    return new StrategyResult.Step(
        load, imbalance, migrated, moved, routing.table().size(), routing.splits().size());
  }

  /** Plans after the interval in this slot, in which the tasks were so busy, from 0 to 1. */
  void rebalance(Map<Object, TracedKey> keys, int slot, double busy) {
    List<TaskSummary> summaries = summarise(keys, slot, busy);
    List<LoadReport> reports = summaries.stream().map(TaskSummary::report).toList();
    Plan plan =
        mergeable
            ? SplitPolicy.decide(
                    reports, routing.splits(), settings, false, Double.POSITIVE_INFINITY)
                .plan()
            : RebalancePolicy.decide(reports, settings, false).plan();
    migrated = !plan.movesNothing();
    moved = 0;
    if (!migrated) {
      return;
    }
    List<PlannedKey> named = new ArrayList<>(plan.keys());
    summaries.forEach(summary -> named.addAll(summary.name(plan.vectors())));
    Batch moves =
        new Batch(
            new Attempt(routing.epoch(), 0),
            named.stream().map(PlannedKey::move).toList(),
            plan.buckets().stream().map(PlannedBucket::move).toList());
    routing = routing.after(moves.splitting(plan.splits(), routing));
    BitSet changed = new BitSet(Buckets.COUNT);
    named.forEach(key -> changed.set(key.move().key().bucket()));
    plan.buckets().forEach(bucket -> changed.set(bucket.move().bucket()));
    double state = 0;
    for (TracedKey key : keys.values()) {
      state += key.state();
      if (changed.get(key.bucket)) {
        int before = taskOf(key);
        key.usages[index].task = routing.taskOf(key.key);
        moved += before == taskOf(key) ? 0 : key.state();
      }
    }
    moved = state == 0 ? 0 : moved / state;
  }

  private List<TaskSummary> summarise(Map<Object, TracedKey> keys, int slot, double busy) {
    long[] events = new long[routing.tasks()];
    double[] loads = new double[routing.tasks()];
    KeySample[] samples = new KeySample[routing.tasks()];
    Arrays.setAll(samples, task -> new KeySample(task, keys.size() / samples.length));
    for (LoadEstimator estimator : estimators) {
      estimator.beginSweep(1, settings.algorithm());
    }
    for (TracedKey key : keys.values()) {
      int task = taskOf(key);
      KeyUsage usage = key.usages[index];
      if (key.events > 0) {
        usage.arrive(key.events, key.loads[slot]);
        events[task] += key.events;
        loads[task] += key.loads[slot];
      }
      estimators[task].close(usage);
      if (!key.forgotten(index)) {
        int bucket = key.bucket;
        estimators[task].add(
            samples[task], key.value, bucket, routing.homeOf(bucket), usage, key.state());
      }
    }
    for (TableEntry entry : routing.table()) {
      Key key = entry.key();
      TracedKey traced = keys.get(key.value());
      if (traced == null || traced.forgotten(index)) {
        samples[entry.task()].add(key.value(), key.bucket(), routing.homeOf(key.bucket()), 0, 0);
      }
    }
    List<TaskSummary> summaries = new ArrayList<>();
    for (int task = 0; task < samples.length; task++) {
      estimators[task].endSweep(samples[task]);
      TaskActivity activity = new TaskActivity(0, events[task], loads[task], busy);
      summaries.add(TaskSummary.of(samples[task], activity, settings.degree()));
    }
    return summaries;
  }
}
