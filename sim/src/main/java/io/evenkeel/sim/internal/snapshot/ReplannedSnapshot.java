package io.evenkeel.sim.internal.snapshot;

import io.evenkeel.planner.internal.Planner;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A snapshot after one plan, reached the way a running operator would: report, plan, name. */
public final class ReplannedSnapshot {
  private static final double ROUNDING = 1 + 1e-9;

  private final KeySnapshot snapshot;
  private final PlanSettings settings;
  private final List<LoadReport> reports;
  private final Planner.Outcome outcome;
  private final double planMillis;
  private final IntList owners;
  private final IntList homes;

  public ReplannedSnapshot(KeySnapshot snapshot, PlanSettings settings) {
    this.snapshot = snapshot;
    this.settings = settings;
    List<TaskSummary> summaries = snapshot.summarise(settings.degree());
    reports = summaries.stream().map(TaskSummary::report).toList();
    long start = System.nanoTime();
    outcome = Planner.plan(reports, settings);
    planMillis = (System.nanoTime() - start) / 1e6;
    owners = new IntArrayList(snapshot.size());
    homes = new IntArrayList(snapshot.size());
    apply(outcome.plan(), summaries);
  }

  private void apply(Plan plan, List<TaskSummary> summaries) {
    List<PlannedKey> named = new ArrayList<>(plan.keys());
    summaries.forEach(summary -> named.addAll(summary.name(plan.vectors())));
    Map<String, Integer> newOwners = new HashMap<>();
    named.forEach(key -> newOwners.put(key.move().key().toString(), key.move().to()));
    Int2IntMap newHomes = new Int2IntOpenHashMap();
    plan.buckets().forEach(bucket -> newHomes.put(bucket.move().bucket(), bucket.move().to()));
    for (int i = 0; i < snapshot.size(); i++) {
      int owner = snapshot.owners.getInt(i);
      int oldHome = snapshot.homes.getInt(i);
      int home = newHomes.getOrDefault(snapshot.buckets.getInt(i), oldHome);
      Integer newOwner = newOwners.get(snapshot.keys.get(i));
      homes.add(home);
      owners.add(newOwner != null ? newOwner : owner == oldHome ? home : owner);
    }
  }

  public PlanScore score() {
    double[] loads = snapshot.loads(owners);
    double mean = Arrays.stream(loads).sum() / loads.length;
    double imbalance = imbalance(loads, mean);
    int[] moved = keys().filter(i -> owners.getInt(i) != snapshot.owners.getInt(i)).toArray();
    int tableSize = (int) keys().filter(i -> owners.getInt(i) != homes.getInt(i)).count();
    return new PlanScore(
        settings.algorithm().toString(),
        snapshot.size(),
        snapshot.tasks,
        imbalance(snapshot.loads(snapshot.owners), mean),
        imbalance,
        imbalance <= (1 + settings.tolerance()) * ROUNDING,
        mean == 0 ? 1 : Math.max(1, snapshot.heaviest() / mean),
        outcome.plan().tooHot().stream().map(Key::toString).toList(),
        moved.length,
        outcome.plan().buckets().size(),
        Arrays.stream(moved).mapToDouble(snapshot.states::getDouble).sum(),
        snapshot.states.doubleStream().sum(),
        MovedStateBound.of(snapshot, settings.tolerance(), settings.maxTableSize()),
        tableSize,
        tableSize <= settings.maxTableSize(),
        reports.stream().mapToInt(each -> each.named().size() + each.vectors().size()).sum(),
        mean == 0 ? 0 : largestEstimateError(loads) / mean,
        planMillis,
        outcome.sigma().isPresent() ? outcome.sigma().getAsDouble() : null);
  }

  /** The task after the plan of the key that was added as this number. */
  public int taskOf(int key) {
    return owners.getInt(key);
  }

  public int homeOf(int key) {
    return homes.getInt(key);
  }

  private double largestEstimateError(double[] loads) {
    double[] errors = new double[loads.length];
    Arrays.setAll(errors, task -> reports.get(task).expectedLoad() - loads[task]);
    Plan plan = outcome.plan();
    plan.keys().forEach(key -> shift(errors, key.move().from(), key.move().to(), key.cost()));
    plan.buckets().forEach(b -> shift(errors, b.move().from(), b.move().to(), b.cost()));
    plan.vectors().forEach(v -> shift(errors, v.task(), v.next(), v.cost() * v.count()));
    return Arrays.stream(errors).map(Math::abs).max().orElseThrow();
  }

  private static void shift(double[] loads, int from, int to, double cost) {
    loads[from] -= cost;
    loads[to] += cost;
  }

  private static double imbalance(double[] loads, double mean) {
    return mean == 0 ? 1 : Arrays.stream(loads).max().orElseThrow() / mean;
  }

  private IntStream keys() {
    return IntStream.range(0, snapshot.size());
  }
}
