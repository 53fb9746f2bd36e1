package io.evenkeel.sim.internal.replay;

import io.evenkeel.protocol.internal.stats.PlanSettings;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Routes one stream of events with fieldsGrouping and with each given algorithm, side by side. It
 * holds the keys of the last few intervals, and a hash of each earlier one.
 */
public final class TraceReplay {
  /** The name of fieldsGrouping's course. */
  public static final String FIELDS = "fields";

  /** A trace does not show saturation, so the tasks count as no busier than this. */
  private static final double BUSY = 0.5;

  private final int tasks;
  private final int window;
  private final boolean split;
  private final List<BalancedReplay> balanced = new ArrayList<>();
  private final List<StrategyReplay> lanes = new ArrayList<>();
  private final Map<Object, TracedKey> keys = new LinkedHashMap<>();
  private final LongSet seen = new LongOpenHashSet();
  private final List<IntervalProfile> intervals = new ArrayList<>();
  private final IntervalProfiler profiler = new IntervalProfiler();

  /** The algorithm that also runs with splitting, from the first key above a task's share on. */
  private @Nullable BalancedReplay compared;

  private @Nullable BalancedReplay ifSplit;
  private long events;
  private double totalLoad;

  /**
   * Starts before the first interval.
   *
   * @param window w: a key's state is its load in this many intervals
   * @param split whether the algorithms may split keys
   */
  public TraceReplay(int tasks, int window, List<PlanSettings> algorithms, boolean split) {
    if (window < 1) {
      throw new IllegalArgumentException("the window must be 1 or more: " + window);
    }
    this.tasks = tasks;
    this.window = window;
    this.split = split;
    algorithms.forEach(
        each -> balanced.add(new BalancedReplay(balanced.size(), each, tasks, split)));
    lanes.add(new FieldsReplay(tasks));
    lanes.addAll(balanced);
  }

  /** With keys that stay whole. */
  public TraceReplay(int tasks, int window, List<PlanSettings> algorithms) {
    this(tasks, window, algorithms, false);
  }

  /** Also finds out what the algorithm at this place would gain by splitting. Call it first. */
  public void compareWithSplitting(int algorithm) {
    compared = balanced.get(algorithm);
  }

  /**
   * Adds a key's events to the open interval.
   *
   * @param value a string, or a list of strings for a key of several fields
   * @param weight the cost of all {@code count} events together
   */
  public void add(Object value, double weight, long count) {
    if (events == 0 && !intervals.isEmpty()) {
      startInterval();
    }
    events += count;
    TracedKey key = keys.get(value);
    if (key == null) {
      key = new TracedKey(value, balanced.size() + (compared == null ? 0 : 1), window);
      keys.put(value, key);
      seen.add(key.key.hash());
    }
    key.loads[slot()] += weight;
    key.events += count;
  }

  /** Ends the open interval. One without events does not count. */
  public void endInterval() {
    if (events == 0) {
      return;
    }
    int slot = slot();
    lanes.forEach(lane -> lane.score(keys.values(), slot));
    IntervalProfile interval = profiler.profile(keys.values(), slot, events);
    intervals.add(interval);
    totalLoad += interval.load();
    events = 0;
  }

  /** Ends the open interval, and sums up. */
  public ReplayResult finish() {
    endInterval();
    return new ReplayResult(
        tasks,
        intervals.stream().mapToLong(IntervalProfile::events).sum(),
        seen.size(),
        List.copyOf(intervals),
        lanes.stream().filter(lane -> !lane.equals(ifSplit)).map(StrategyReplay::course).toList(),
        split,
        ifSplit == null ? null : ifSplit.course());
  }

  /** Plans only once another interval is known to follow, so that the last one moves nothing. */
  private void startInterval() {
    int last = (intervals.size() - 1) % window;
    // A trace has no clock, so the mean load so far stands for what the tasks can take.
    double busy =
        totalLoad == 0
            ? 0
            : Math.min(
                BUSY, intervals.get(intervals.size() - 1).load() * intervals.size() / totalLoad);
    if (compared != null && intervals.get(intervals.size() - 1).hottestShare() * tasks > 1) {
      ifSplit = compared.splittingFromNow(balanced.size());
      compared = null;
      balanced.add(ifSplit);
      lanes.add(ifSplit);
    }
    balanced.forEach(lane -> lane.rebalance(keys, last, busy));
    keys.values().removeIf(key -> IntStream.range(0, balanced.size()).allMatch(key::forgotten));
    int slot = slot();
    for (TracedKey key : keys.values()) {
      key.loads[slot] = 0;
      key.events = 0;
    }
  }

  private int slot() {
    return intervals.size() % window;
  }
}
