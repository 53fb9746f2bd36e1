package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.harness.Exchange;
import io.evenkeel.cli.internal.harness.Stamp;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Hands a source's rows to workers, and to the twin that computes: the result to match. */
final class Feed {
  private static final int ROWS_PER_BUNDLE = 256;

  private final Job job;
  private final Source source;
  private final @Nullable Duration length;
  private final Job.Twin twin;
  private final Map<Long, Lent> lent = new HashMap<>();
  private final Queue<Exchange.Bundle> returned = new ArrayDeque<>();

  private long bundles;
  private long sequence;
  private long events;
  private boolean exhausted;

  private record Lent(Exchange.Bundle bundle, Object worker) {}

  /** With a length, the feed ends that long after the first tuple was applied. */
  Feed(Job job, Source source, @Nullable Duration length) {
    this.job = job;
    this.twin = job.twin();
    this.source = source;
    this.length = length;
  }

  synchronized List<Exchange.Bundle> lend(Object worker, int wanted, Duration elapsed) {
    exhausted |= length != null && elapsed.compareTo(length) >= 0;
    List<Exchange.Bundle> given = new ArrayList<>();
    while (given.size() < wanted) {
      Exchange.Bundle bundle = returned.isEmpty() ? fill(elapsed) : returned.remove();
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

  /** What a dead worker had not completed goes to another. */
  synchronized void onWorkerGone(Object worker) {
    lent.values().stream()
        .filter(loan -> loan.worker().equals(worker))
        .forEach(loan -> returned.add(loan.bundle()));
    returned.forEach(bundle -> lent.remove(bundle.number()));
  }

  /** Whether every row has been handed out and acked. */
  synchronized boolean done() {
    return exhausted && lent.isEmpty() && returned.isEmpty();
  }

  synchronized long events() {
    return events;
  }

  /** The job's result, given the tasks' final state. */
  synchronized Map<Object, Long> found(Map<Object, Long> handedIn) {
    return twin.found(handedIn);
  }

  /** How many keys have a count other than the sequential one, missing and stray keys included. */
  synchronized long wrongKeys(Map<Object, Long> counts) {
    Map<Object, Long> expected = twin.expected();
    long missing = expected.keySet().stream().filter(key -> !counts.containsKey(key)).count();
    return missing
        + counts.entrySet().stream()
            .filter(found -> !found.getValue().equals(expected.getOrDefault(found.getKey(), 0L)))
            .count();
  }

  private Exchange.Bundle fill(Duration elapsed) {
    long watermark =
        lent.values().stream()
            .mapToLong(loan -> loan.bundle().first().sequence())
            .min()
            .orElse(sequence);
    Stamp first = new Stamp(sequence, watermark, elapsed.toMillis());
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
    return new Exchange.Bundle(bundles++, first, rows);
  }
}
