package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.forecast.LoadEstimator;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.task.migration.KeyHandover;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a task's keys after a measuring period: it closes that and any interval for each,
 * measures state, forgets the keys that are gone, and samples the rest. It runs in slices, between
 * tuples.
 */
public final class KeySweep<S> {
  private static final long SLICE_NANOS = 5_000_000;

  /** Measuring may take this share of the time; the keys left over keep their last size. */
  private static final double MEASURING_SHARE = 0.02;

  /** Keys that have a size are measured again only in this first part of that time. */
  private static final double REMEASURING_PART = 0.15;

  private final int task;
  private final KeyEntryMap<S> store;
  private final IntervalClock<S> intervals;
  private final KeyedLogic<?, S> logic;
  private final TimeSource ticker;
  private final LoadEstimator estimator;

  private double measuredTotal;
  private long measuredCount;
  private long budgetNanos;
  private long keptForNewKeysNanos;

  /** Where the budget ran out last time. Starting there gives every key its turn. */
  private int nextStart;

  private int start;
  private int swept;
  private long spentNanos;

  public KeySweep(
      int task,
      KeyEntryMap<S> store,
      IntervalClock<S> intervals,
      KeyedLogic<?, S> logic,
      TimeSource ticker,
      TupleMeter meter) {
    this.task = task;
    this.store = store;
    this.intervals = intervals;
    this.logic = logic;
    this.ticker = ticker;
    this.estimator = meter.estimator;
  }

  /** Starts a pass, and answers for how many keys to make room: some more will come meanwhile. */
  int begin(long periodNanos, Algorithm algorithm) {
    estimator.beginSweep(Math.max(1, periodNanos / 1e6) / intervals.lengthMillis(), algorithm);
    spentNanos = 0;
    start = nextStart;
    swept = 0;
    budgetNanos = (long) (MEASURING_SHARE * (double) periodNanos);
    keptForNewKeysNanos = (long) ((1 - REMEASURING_PART) * (double) budgetNanos);
    return store.size() + store.size() / 8;
  }

  /** How long the last pass took, but for measuring state, which has a budget of its own. */
  long spentNanos() {
    return spentNanos;
  }

  /** Does one slice, and answers whether the sample is now complete. */
  boolean advance(KeySample sample, Routing routing, @Nullable KeyHandover<?, S> handover) {
    long begun = ticker.nanos();
    long budget = budgetNanos;
    boolean complete = sweepUntil(begun + SLICE_NANOS, sample, routing, handover);
    spentNanos += ticker.nanos() - begun - (budget - budgetNanos);
    return complete;
  }

  private boolean sweepUntil(
      long deadline, KeySample sample, Routing routing, @Nullable KeyHandover<?, S> handover) {
    // One list for all buckets: garbage from here would start collections, which stop every task.
    List<KeyEntry<S>> entries = new ArrayList<>();
    while (swept < Buckets.COUNT) {
      int bucket = (start + swept++) % Buckets.COUNT;
      store.copyBucket(bucket, entries);
      if (entries.isEmpty()) {
        continue;
      }
      if (budgetNanos > keptForNewKeysNanos) {
        nextStart = (bucket + 1) % Buckets.COUNT;
      }
      for (int i = 0; i < entries.size(); i++) {
        visit(entries.get(i), sample, routing, handover);
      }
      entries.clear();
      if (ticker.nanos() - deadline >= 0) {
        return false;
      }
    }
    addGoneKeys(sample, routing);
    estimator.endSweep(sample);
    return true;
  }

  private void visit(
      KeyEntry<S> entry, KeySample sample, Routing routing, @Nullable KeyHandover<?, S> handover) {
    if (routing.taskOf(entry.hash, entry.key) != task) {
      // Only a worker that was replaced for a while has such keys.
      store.remove(entry.hash, entry.key);
      return;
    }
    boolean leaving = handover != null && handover.leaves(entry.hash, entry.key);
    if (handover == null || !handover.frozen(entry.hash, entry.key)) {
      intervals.catchUp(entry);
    }
    estimator.close(entry);
    // Until its removal is stored: that could otherwise come after a new entry's first write.
    if (entry.state() == null && entry.faded() && !entry.unsaved() && !leaving) {
      store.remove(entry.hash, entry.key);
      return;
    }
    int bucket = Buckets.of(entry.hash);
    estimator.add(sample, entry.key, bucket, routing.homeOf(bucket), entry, sizeOf(entry));
  }

  private double sizeOf(KeyEntry<S> entry) {
    S state = entry.state();
    if (state == null) {
      // Unless its first tuple is still in the backlog, and may well give it state.
      entry.size = entry.changed() || entry.size > 0 ? 0 : entry.size;
    } else if (entry.changed() && budgetNanos > (entry.size > 0 ? keptForNewKeysNanos : 0)) {
      long begun = ticker.nanos();
      entry.size = (float) logic.sizeOf(state);
      entry.setChanged(false);
      budgetNanos -= ticker.nanos() - begun;
      measuredTotal += entry.size;
      measuredCount++;
    }
    boolean unknown = entry.size < 0 || (entry.size == 0 && state != null && entry.changed());
    return unknown ? measuredTotal / (double) Math.max(1, measuredCount) : entry.size;
  }

  private void addGoneKeys(KeySample sample, Routing routing) {
    for (TableEntry listed : routing.table()) {
      Key key = listed.key();
      if (listed.task() == task && store.find(key.hash(), key.value()) == null) {
        sample.add(key.value(), key.bucket(), routing.homeOf(key.bucket()), 0, 0);
      }
    }
  }
}
