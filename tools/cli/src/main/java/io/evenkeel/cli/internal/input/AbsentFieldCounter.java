package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.UsageException;
import java.util.Map;
import java.util.TreeMap;

/** Tells a field that some rows lack, which is worth a warning, from a name that no row has. */
final class AbsentFieldCounter {
  /** A misspelt name must not cost a pass over a huge file. */
  private static final int PATIENCE_ROWS = 100_000;

  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final long[] counts;
  private final Map<Integer, RawRow> firstLacking = new TreeMap<>();
  private long rows;

  AbsentFieldCounter(RequestedColumns columns, InputOrigin origin) {
    this.columns = columns;
    this.origin = origin;
    this.counts = new long[columns.requiredCount()];
  }

  void add(RawRow row) {
    for (int column = 0; row.absent != null && column < counts.length; column++) {
      if (row.lacks(column) && counts[column]++ == 0) {
        firstLacking.put(column, row);
      }
    }
    if (++rows == PATIENCE_ROWS) {
      refuseUnknownNames();
    }
  }

  void finish() {
    refuseUnknownNames();
    firstLacking.forEach(
        (column, row) ->
            origin.warn(
                row.line,
                "%d of %d rows %s no %s, which is read as empty; this is the first"
                    .formatted(
                        counts[column],
                        rows,
                        counts[column] == 1 ? "has" : "have",
                        columns.quoted(column))));
  }

  UsageException noSuchColumn(RawRow row, int column) {
    return origin.error(
        row.line, RequestedColumns.noSuchColumn(columns.names().get(column), row.fields));
  }

  private void refuseUnknownNames() {
    firstLacking.forEach(
        (column, row) -> {
          if (counts[column] == rows) {
            throw noSuchColumn(row, column);
          }
        });
  }
}
