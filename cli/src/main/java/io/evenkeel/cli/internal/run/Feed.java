package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.harness.Exchange;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Hands a source's rows to workers, and counts them in one thread: the result to match. */
final class Feed {
  private static final int ROWS_PER_BUNDLE = 256;

  private final Job job;
  private final Source source;
  private final @Nullable Duration length;
  private final Map<Object, long[]> expected = new HashMap<>();
  private final Map<Long, Lent> lent = new HashMap<>();
  private final Queue<Exchange.Bundle> returned = new ArrayDeque<>();

  private long bundles;
  private long events;
  private boolean exhausted;

  private record Lent(Exchange.Bundle bundle, Object worker) {}

  /** With a length, the feed ends that long after the first tuple was applied. */
  Feed(Job job, Source source, @Nullable Duration length) {
    this.job = job;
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

  /** How many keys have a count other than the sequential one, missing and stray keys included. */
  synchronized long wrongKeys(Map<Object, Long> counts) {
    long missing = expected.keySet().stream().filter(key -> !counts.containsKey(key)).count();
    return missing
        + counts.entrySet().stream()
            .filter(
                found -> expected.getOrDefault(found.getKey(), new long[1])[0] != found.getValue())
            .count();
  }

  private Exchange.Bundle fill(Duration elapsed) {
    List<List<String>> rows = new ArrayList<>();
    while (!exhausted && rows.size() < ROWS_PER_BUNDLE) {
      List<String> row = source.next(elapsed);
      if (row == null) {
        exhausted = true;
      } else {
        rows.add(row);
        for (Object key : job.keysOf(row)) {
          expected.computeIfAbsent(key, first -> new long[1])[0]++;
          events++;
        }
      }
    }
    return new Exchange.Bundle(bundles++, rows);
  }
}
