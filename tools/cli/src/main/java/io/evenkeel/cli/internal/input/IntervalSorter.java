package io.evenkeel.cli.internal.input;

import java.time.Duration;
import java.util.TreeMap;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts rows into intervals of time, and hands the intervals on in order while the input streams.
 *
 * <p>Intervals start at multiples of their length since 1970 UTC, and those without rows are left
 * out. One stays open while it is among the two latest or had a row in the last 100,000.
 *
 * @param <T> what the caller gathers for an interval; many may be open, so it should start small
 */
public final class IntervalSorter<T> {
  static final int PATIENCE_ROWS = 100_000;
  private static final int ALWAYS_OPEN = 2;
  private static final int ROWS_BETWEEN_SWEEPS = 1024;

  private final long length;
  private final Supplier<T> fresh;
  private final ObjLongConsumer<T> done;
  private final TreeMap<Long, Open<T>> open = new TreeMap<>();
  private @Nullable Open<T> current;
  private long lastClosed = Long.MIN_VALUE;
  private long count;

  private static final class Open<T> {
    final long number;
    final T content;
    long lastRow;

    Open(long number, T content) {
      this.number = number;
      this.content = content;
    }
  }

  /** {@code done} gets each interval's content and its start in milliseconds since 1970. */
  public IntervalSorter(Duration length, Supplier<T> fresh, ObjLongConsumer<T> done) {
    this.length = length.toMillis();
    this.fresh = fresh;
    this.done = done;
  }

  /** The content of the current row's interval, for the caller to add the row to. */
  public T of(RowCursor rows, int timeColumn) {
    long number = Math.floorDiv(rows.time(timeColumn), length);
    if (number <= lastClosed) {
      throw rows.error(timeColumn, "is too far out of order; sort the input by time");
    } else if (current == null || current.number != number) {
      current = open.computeIfAbsent(number, key -> new Open<>(key, fresh.get()));
    }
    Open<T> interval = current;
    interval.lastRow = ++count;
    if (count % ROWS_BETWEEN_SWEEPS == 0) {
      while (open.size() > ALWAYS_OPEN
          && count - open.firstEntry().getValue().lastRow > PATIENCE_ROWS) {
        closeEarliest();
      }
    }
    return interval.content;
  }

  /** Hands on the intervals that are still open. Call it after the last row. */
  public void finish() {
    while (!open.isEmpty()) {
      closeEarliest();
    }
  }

  private void closeEarliest() {
    Open<T> earliest = open.pollFirstEntry().getValue();
    lastClosed = earliest.number;
    done.accept(earliest.content, earliest.number * length);
  }
}
