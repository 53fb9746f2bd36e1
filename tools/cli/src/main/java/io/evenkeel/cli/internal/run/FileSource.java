package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.examples.Words;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.RowSupplier;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A user's file. It is read through once at the start, so that bad input stops a run early. */
final class FileSource implements RowSupplier {
  /** A longer text goes as several rows, or max pending would not bound what is in flight. */
  private static final int MAX_WORDS = 64;

  private final InputFile input;
  private final Supplier<RowCursor> opener;
  private final Job job;
  private final int width;
  private final boolean repeat;
  private final Queue<List<String>> pieces = new ArrayDeque<>();

  private RowCursor rows;
  private long events;
  private int eventsPerRow = 1;

  /** The opener gives rows whose first {@code width} columns make the job's row. */
  FileSource(InputFile input, Supplier<RowCursor> opener, Job job, int width, boolean repeat) {
    this.input = input;
    this.opener = opener;
    this.job = job;
    this.width = width;
    this.repeat = repeat;
    this.rows = opener.get();
    for (List<String> row = read(); row != null; row = read()) {
      int keys = job.eventsOf(row);
      events += keys;
      eventsPerRow = Math.max(eventsPerRow, keys);
    }
    rewind();
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public @Nullable List<String> next(Duration elapsed) {
    List<String> row = read();
    if (row == null && repeat && events > 0) {
      rewind();
      return read();
    }
    return row;
  }

  @Override
  public OptionalLong events() {
    return OptionalLong.of(events);
  }

  @Override
  public int eventsPerRow() {
    return eventsPerRow;
  }

  @Override
  public void close() {
    rows.close();
    input.close();
  }

  private void rewind() {
    rows.close();
    rows = opener.get();
  }

  private @Nullable List<String> read() {
    while (pieces.isEmpty() && rows.next()) {
      if (!job.label().equals(CountingJob.WORDCOUNT.label())
          || rows.text(0).length() <= 2 * MAX_WORDS) {
        return IntStream.range(0, width).mapToObj(rows::text).toList();
      }
      List<String> words = Words.split(rows.text(0));
      for (int from = 0; from < words.size(); from += MAX_WORDS) {
        List<String> some = words.subList(from, Math.min(words.size(), from + MAX_WORDS));
        pieces.add(List.of(String.join(" ", some)));
      }
    }
    return pieces.poll();
  }
}
