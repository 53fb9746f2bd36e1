package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A cursor over an input's rows, for one thread. Columns are numbered in the order in which they
 * were asked for, and {@link #column} gives the number.
 */
public final class RowCursor implements AutoCloseable {
  private static final Pattern TOTAL = Pattern.compile("(?i)\\s*(grand )?totals?:?\\s*");

  private final RowSource source;
  private final RequestedColumns columns;
  private final InputBytes bytes;
  private final InputOrigin origin;
  private final RowLookahead lookahead;
  private final AbsentFieldCounter absentFields;
  private final NumberParser numbers;
  private final TimeParser times;
  private RawRow row = new RawRow(0, 0);

  RowCursor(
      RowSource source,
      RequestedColumns columns,
      InputBytes bytes,
      InputOrigin origin,
      InputOptions options) {
    this.source = source;
    this.columns = columns;
    this.bytes = bytes;
    this.origin = origin;
    this.lookahead = new RowLookahead(source, origin);
    this.absentFields = new AbsentFieldCounter(columns, origin);
    this.numbers = new NumberParser(options.decimal, source.delimiter(), lookahead);
    this.times = new TimeParser(options, lookahead, problem -> origin.warn(row.line, problem));
  }

  /** Whether the input has a column that was asked for as optional. */
  public boolean has(String name) {
    return source.has(column(name));
  }

  /** The number of a column that was asked for. An absent optional column is always empty. */
  public int column(String name) {
    int column = columns.names().indexOf(name);
    if (column < 0) {
      throw new IllegalArgumentException(name + " is not among " + columns.names());
    }
    return column;
  }

  public int[] columns(List<String> names) {
    return names.stream().mapToInt(this::column).toArray();
  }

  /** Moves to the next row that is not blank, if there is one. */
  public boolean next() {
    RawRow next = lookahead.next();
    if (next != null) {
      row = next;
      absentFields.add(row);
      return true;
    }
    absentFields.finish();
    if (Arrays.stream(row.cells).anyMatch(TOTAL.asMatchPredicate())) {
      origin.warn(row.line, "the last row looks like a total, but is read as data");
    }
    return false;
  }

  /** The cell exactly as it was written. */
  public String text(int column) {
    return row.cells[column];
  }

  /** A {@code String} for one column, and a {@code List<String>} for several. */
  public Object key(int[] keyColumns) {
    if (keyColumns.length == 1) {
      return text(keyColumns[0]);
    }
    String[] parts = new String[keyColumns.length];
    Arrays.setAll(parts, i -> text(keyColumns[i]));
    return List.of(parts);
  }

  /** A finite number, 0 or more. */
  public double number(int column) {
    try {
      String cell = present(column);
      return source.dashIsZero() && cell.equals("-") ? 0 : numbers.parse(cell, column);
    } catch (BadValueException e) {
      throw error(column, e.problem());
    }
  }

  /** A whole number from 0 to {@code bound - 1}, such as a task. */
  public int index(int column, int bound) {
    double value = text(column).strip().startsWith("-") ? -1 : number(column);
    if (value < 0 || value >= bound || value != Math.rint(value)) {
      throw error(column, "is not a whole number from 0 to " + (bound - 1));
    }
    return (int) value;
  }

  /** Milliseconds since 1970. A time without a zone is taken as UTC. */
  public long time(int column) {
    try {
      return times.parse(present(column), column);
    } catch (BadValueException e) {
      throw error(column, e.problem());
    }
  }

  /** An absent field can be an empty key, but no number or time. */
  private String present(int column) {
    if (row.lacks(column)) {
      throw absentFields.noSuchColumn(row, column);
    }
    return text(column);
  }

  /** The line on which this row starts, from 1. */
  public long line() {
    return row.line;
  }

  /** An error to throw, naming the file and this row's line. */
  public UsageException error(String problem) {
    return origin.error(row.line, problem);
  }

  /** The same, also naming a column and its value; the problem reads like "is negative". */
  public UsageException error(int column, String problem) {
    return error(
        columns.names().get(column) + " " + TerminalText.quote(text(column)) + " " + problem);
  }

  @Override
  public void close() {
    try {
      bytes.close();
    } catch (IOException e) {
      throw origin.unreadable(e);
    }
  }
}
