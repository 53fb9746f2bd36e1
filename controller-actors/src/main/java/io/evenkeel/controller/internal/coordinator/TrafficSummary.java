package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.planning.ReportRounds;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What the active tasks last reported, summed up.
 *
 * @param interval the newest interval that a task has reported; 0 before the first
 * @param imbalance max/mean load in that interval
 * @param throughput tuples a second
 * @param busiest the share of its time that the busiest task spent on tuples
 * @param hotKeys the hottest keys, by their expected cost
 */
public record TrafficSummary(
    long interval,
    long intervalMillis,
    double imbalance,
    double throughput,
    double busiest,
    long keys,
    long stateBytes,
    List<HotKey> hotKeys) {

  private static final int HOT_KEYS = 10;

  /**
   * One of the hottest keys.
   *
   * @param key as {@link KeyLocations#text} shows it
   * @param share of the operator's load
   * @param tooHot whether it is whole, and by itself more than the tolerance allows a task
   * @param parts how many tasks it is split over; 0 if it is whole
   */
  public record HotKey(
      String key, int task, double share, long stateBytes, boolean tooHot, int parts) {}

  static TrafficSummary of(CoordinatorState ledger, List<ReportRounds.Latest> latest) {
    List<TaskActivity> activity = latest.stream().map(ReportRounds.Latest::activity).toList();
    long intervalMillis = ledger.spec().settings().intervalMillis();
    double mean =
        activity.stream().mapToDouble(TaskActivity::load).sum() / ledger.routing().tasks();
    return new TrafficSummary(
        activity.stream().mapToLong(TaskActivity::interval).max().orElse(0),
        intervalMillis,
        mean > 0 ? activity.stream().mapToDouble(TaskActivity::load).max().orElseThrow() / mean : 1,
        1e3 * activity.stream().mapToDouble(TaskActivity::tuples).sum() / intervalMillis,
        activity.stream().mapToDouble(TaskActivity::busy).max().orElse(0),
        latest.stream().mapToLong(task -> task.report().keys()).sum(),
        Math.round(latest.stream().mapToDouble(ReportRounds.Latest::state).sum()),
        hotKeys(ledger, latest));
  }

  private static List<HotKey> hotKeys(CoordinatorState ledger, List<ReportRounds.Latest> latest) {
    Routing routing = ledger.routing();
    double total = latest.stream().mapToDouble(ReportRounds.Latest::expectedLoad).sum();
    double limit = (1 + ledger.wishes().tuning().plan().tolerance()) / routing.tasks();
    // A key that has just moved may be in the reports of two tasks.
    Set<Key> seen = new HashSet<>();
    return latest.stream()
        .flatMap(task -> task.hottest().stream())
        .sorted(Comparator.comparingDouble(KeyLoad::cost).reversed())
        .filter(load -> load.cost() > 0 && seen.add(load.key()))
        .limit(HOT_KEYS)
        .map(
            load ->
                new HotKey(
                    KeyLocations.text(load.key()),
                    routing.taskOf(load.key()),
                    load.cost() / total,
                    Math.round(load.state()),
                    load.cost() / total > limit && routing.partsOf(load.key()).isEmpty(),
                    routing.partsOf(load.key()).size()))
        .toList();
  }
}
