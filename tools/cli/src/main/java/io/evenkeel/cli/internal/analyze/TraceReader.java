package io.evenkeel.cli.internal.analyze;

import io.evenkeel.cli.internal.input.AmountReader;
import io.evenkeel.cli.internal.input.IntervalSorter;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.examples.Words;
import io.evenkeel.sim.internal.replay.TraceReplay;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** Streams a file's rows into a replay, interval by interval. */
final class TraceReader {
  private final RowCursor rows;
  private final TraceOptions options;
  private final TraceReplay replay;
  private final ProgressLine progress;
  private final int[] keyColumns;
  private long intervals;

  private static final class Tally {
    double weight;
    long events;
  }

  TraceReader(RowCursor rows, TraceOptions options, TraceReplay replay, ProgressLine progress) {
    this.rows = rows;
    this.options = options;
    this.replay = replay;
    this.progress = progress;
    keyColumns = rows.columns(options.keyColumns());
  }

  void read() {
    if (options.every != null) {
      readByCount(options.every);
    } else {
      readByTime(
          rows.column(Objects.requireNonNull(options.time)),
          Objects.requireNonNull(options.interval));
    }
  }

  private void readByCount(long every) {
    Map<Object, Tally> interval = new LinkedHashMap<>();
    for (long count = 1; rows.next(); count++) {
      addRow(interval);
      if (count % every == 0) {
        replay(interval);
        interval.clear();
      }
    }
    replay(interval);
  }

  private void readByTime(int timeColumn, Duration length) {
    IntervalSorter<Map<Object, Tally>> open =
        new IntervalSorter<>(length, LinkedHashMap::new, (interval, start) -> replay(interval));
    while (rows.next()) {
      addRow(open.of(rows, timeColumn));
    }
    open.finish();
  }

  private void addRow(Map<Object, Tally> interval) {
    double weight =
        options.weight == null ? 1 : AmountReader.read(rows, rows.column(options.weight));
    if (options.text == null) {
      add(interval, rows.key(keyColumns), weight);
    } else {
      Words.split(rows.text(keyColumns[0])).forEach(word -> add(interval, word, weight));
    }
  }

  private static void add(Map<Object, Tally> interval, Object key, double weight) {
    Tally tally = interval.computeIfAbsent(key, unseen -> new Tally());
    tally.weight += weight;
    tally.events++;
  }

  private void replay(Map<Object, Tally> interval) {
    interval.forEach((key, tally) -> replay.add(key, tally.weight, tally.events));
    replay.endInterval();
    intervals++;
    progress.update(() -> "replayed " + AmountFormats.count(intervals, "interval"));
  }
}
