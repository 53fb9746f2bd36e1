package io.evenkeel.harness.internal.run;

import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.harness.internal.topology.RowStamp;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Hands a source's rows to workers, and to the twin that computes: the result to match. */
public final class RowFeed {
  private static final int ROWS_PER_BUNDLE = 256;

  private final Job job;
  private final RowSupplier source;
  private final @Nullable Duration length;
  private final Job.Twin twin;
  private final Map<Object, Long> stored = new HashMap<>();
  private final Map<Object, Long> replays = new HashMap<>();
  private final Map<Long, Lent> lent = new HashMap<>();
  private final Queue<FeedProtocol.Bundle> returned = new ArrayDeque<>();

  private long bundles;
  private long sequence;
  private long events;
  private long replayed;
  private boolean exhausted;
  private boolean lostWorker;
  private boolean exact;

  private record Lent(FeedProtocol.Bundle bundle, Object worker) {}

  /** With a length, the feed ends that long after the first tuple was applied. */
  public RowFeed(Job job, RowSupplier source, @Nullable Duration length) {
    this.job = job;
    this.twin = job.twin();
    this.source = source;
    this.length = length;
  }

  /** Adds counts that the tasks start with. */
  synchronized void startFrom(Map<Object, Long> counts) {
    stored.putAll(counts);
  }

  /** From now on, not even a lost worker excuses a count that is too high. */
  synchronized void excuseNothing() {
    exact = true;
  }

  synchronized List<FeedProtocol.Bundle> lend(Object worker, int wanted, Duration elapsed) {
    exhausted |= length != null && elapsed.compareTo(length) >= 0;
    List<FeedProtocol.Bundle> given = new ArrayList<>();
    while (given.size() < wanted) {
      FeedProtocol.Bundle bundle = returned.isEmpty() ? fill(elapsed) : returned.remove();
      if (bundle.rows().isEmpty()) {
        break;
      }
      lent.put(bundle.number(), new Lent(bundle, worker));
      given.add(bundle);
    }
    return given;
  }

  synchronized void onCompleted(List<Long> numbers) {
    numbers.forEach(lent::remove);
  }

  synchronized void onReplayed(List<List<String>> rows) {
    for (List<String> row : rows) {
      replayed += job.eventsOf(row);
      // In other jobs a replay's effect has no such bound, and so excuses nothing.
      if (job instanceof CountingJob counting) {
        counting.keysOf(row).forEach(key -> replays.merge(key, 1L, Long::sum));
      }
    }
  }

  /** What a dead worker had not completed goes to another. */
  synchronized void onWorkerGone(Object worker) {
    lostWorker |= !done();
    for (Lent loan : lent.values()) {
      if (loan.worker().equals(worker)) {
        returned.add(loan.bundle());
        onReplayed(loan.bundle().rows());
      }
    }
    returned.forEach(bundle -> lent.remove(bundle.number()));
  }

  /** Hands out no more rows. */
  synchronized void end() {
    exhausted = true;
  }

  /** Without acking, a run that is over leaves queues that would take a minute to work off. */
  synchronized boolean draining() {
    return exhausted && length != null && !job.acked();
  }

  /** Whether every row has been handed out and acked. */
  public synchronized boolean done() {
    return exhausted && lent.isEmpty() && returned.isEmpty();
  }

  public synchronized long events() {
    return events;
  }

  /** The job's result, given the tasks' final state. */
  synchronized Map<Object, Long> found(Map<Object, Long> handedIn) {
    return twin.found(handedIn);
  }

  /** The keyed tuples that went out again after a failure or a worker's end. */
  public synchronized long replayed() {
    return replayed;
  }

  /** Whether a worker ended during the run. Only that excuses a replay's counting twice. */
  synchronized boolean lostWorker() {
    return lostWorker;
  }

  /**
   * How many keys have a count other than the sequential one, missing and stray keys included. If a
   * worker was lost, a key may be higher by as many of its tuples as were replayed.
   */
  public synchronized long wrongKeys(Map<Object, Long> counts) {
    Map<Object, Long> expected = new HashMap<>(twin.expected());
    stored.forEach((key, count) -> expected.merge(key, count, Long::sum));
    long missing = expected.keySet().stream().filter(key -> !counts.containsKey(key)).count();
    return missing
        + counts.entrySet().stream()
            .filter(
                found ->
                    !isExcused(
                        found.getKey(),
                        found.getValue() - expected.getOrDefault(found.getKey(), 0L)))
            .count();
  }

  private boolean isExcused(Object key, long excess) {
    return excess >= 0 && excess <= (lostWorker && !exact ? replays.getOrDefault(key, 0L) : 0);
  }

  private FeedProtocol.Bundle fill(Duration elapsed) {
    long watermark =
        lent.values().stream()
            .mapToLong(loan -> loan.bundle().first().sequence())
            .min()
            .orElse(sequence);
    RowStamp first = new RowStamp(sequence, watermark, elapsed.toMillis());
    List<List<String>> rows = new ArrayList<>();
    while (!exhausted && rows.size() < ROWS_PER_BUNDLE) {
      List<String> row = source.next(elapsed);
      if (row == null) {
        exhausted = true;
      } else {
        twin.add(row, first.plus(rows.size()));
        rows.add(row);
        events += job.eventsOf(row);
        sequence++;
      }
    }
    return new FeedProtocol.Bundle(bundles++, first, rows);
  }
}
