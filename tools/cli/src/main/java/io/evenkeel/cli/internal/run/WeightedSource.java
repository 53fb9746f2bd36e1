package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.input.AmountReader;
import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.harness.internal.run.RowSupplier;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file whose rows each stand for several records, or for part of one, in proportion to a column:
 * a day's volume becomes that day's trades. A row of mean weight is one record.
 */
final class WeightedSource implements RowSupplier {
  private final InputFile input;
  private final List<String> columns;
  private final int width;
  private final boolean repeat;
  private final double unit;
  private final long events;

  private RowCursor rows;
  private List<String> key = List.of();
  private double weight;
  private long given;

  WeightedSource(InputFile input, List<String> keyColumns, String weightColumn, boolean repeat) {
    this.input = input;
    this.columns = Stream.concat(keyColumns.stream(), Stream.of(weightColumn)).toList();
    this.width = keyColumns.size();
    this.repeat = repeat;
    double total = 0;
    long count = 0;
    try (RowCursor all = input.open(columns)) {
      while (all.next()) {
        total += AmountReader.read(all, all.column(weightColumn));
        count++;
      }
    }
    this.events = total > 0 ? count : 0;
    this.unit = total > 0 ? total / count : 1;
    this.rows = input.open(columns);
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public @Nullable List<String> next(Duration elapsed) {
    // Rounding the running sum, and not each row, loses nothing of the light keys.
    while (given >= Math.round(weight / unit)) {
      if (rows.next()) {
        key = IntStream.range(0, width).mapToObj(rows::text).toList();
        weight += AmountReader.read(rows, rows.column(columns.get(width)));
      } else if (repeat && events > 0) {
        rows.close();
        rows = input.open(columns);
      } else {
        return null;
      }
    }
    given++;
    return key;
  }

  @Override
  public OptionalLong events() {
    return OptionalLong.of(events);
  }

  @Override
  public int eventsPerRow() {
    return 1;
  }

  @Override
  public void close() {
    rows.close();
    input.close();
  }
}
