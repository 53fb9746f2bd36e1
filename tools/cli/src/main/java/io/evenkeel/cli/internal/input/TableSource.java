package io.evenkeel.cli.internal.input;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** CSV and its kin, from the header on. Makes strings only of the columns asked for. */
final class TableSource extends CsvCallbackHandler<RawRow> implements RowSource {
  /**
   * A last row of our own, made of a character that is in no text. The parser accepts a quote that
   * is never closed, and this row turning up inside a cell gives that away.
   */
  private static final char END = 0xffff;

  private static final char NO_QUOTE = 0xfffe;
  private static final char DOS_END_OF_FILE = 0x1a;

  private final TableHeader header;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final InputOptions options;
  private final int[] positions;
  private final int[] embedded;
  private final JsonFields json;
  private final int width;
  private final boolean padded;
  private final JoinedReader text;
  private final Iterator<RawRow> rows;

  private RawRow row = new RawRow(0, 0);
  private int cells;
  private int filledCells;
  private long length;
  private boolean quotedEmpty;
  private boolean unclosed;

  TableSource(
      Reader from,
      TableHeader header,
      RequestedColumns columns,
      InputOrigin origin,
      InputOptions options) {
    this.header = header;
    this.columns = columns;
    this.origin = origin;
    this.options = options;
    this.positions = IntStream.range(0, columns.names().size()).map(this::position).toArray();
    this.embedded =
        IntStream.range(0, positions.length)
            .filter(
                column ->
                    has(column) && columns.isInside(column, header.cells().get(positions[column])))
            .toArray();
    this.json = new JsonFields(columns, origin, options);
    this.width = header.width();
    this.padded = header.padded();
    this.text = new JoinedReader(from, new StringReader("\n" + END));
    // A power of two: the parser doubles its buffer, and overruns it after a smaller last step.
    int bufferLimit = 2 * Integer.highestOneBit(2 * options.maxRow + (1 << 16));
    this.rows =
        dialect(header.delimiter(), padded, options)
            .maxBufferSize(bufferLimit)
            .build(this, text)
            .iterator();
  }

  static CsvReader.CsvReaderBuilder dialect(char delimiter, boolean padded, InputOptions options) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .quoteCharacter(options.noQuotes ? NO_QUOTE : '"')
        .trimWhitespacesAroundQuotes(padded)
        .allowExtraFields(true)
        .allowMissingFields(true);
  }

  private int position(int column) {
    int[] found = columns.positions(column, header.cells());
    if (found.length > 1) {
      throw origin.error(
          header.line(),
          found.length + " columns are called " + TerminalText.quote(columns.names().get(column)));
    }
    return found.length == 0 ? -1 : found[0];
  }

  @Override
  public boolean has(int column) {
    return positions[column] >= 0;
  }

  @Override
  public char delimiter() {
    return header.delimiter();
  }

  @Override
  public @Nullable RawRow next() throws IOException {
    try {
      return rows.hasNext() ? rows.next() : null;
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    } catch (CsvParseException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      if (cause instanceof UsageException ours) {
        throw ours;
      } else if (!(cause instanceof CsvParseException)) {
        throw e;
      }
      throw origin.error(
          row.line,
          String.valueOf(cause.getMessage()).contains("buffer size")
              ? options.rowTooLong() + ", unless a quote is never closed"
              : "text follows a closing quote; double the quotes inside a cell, or use --no-quotes");
    }
  }

  @Override
  protected void beginRecord(long line) {
    row = new RawRow(header.line() - 1 + line, positions.length);
    cells = 0;
    filledCells = 0;
    length = -1;
    quotedEmpty = false;
  }

  @Override
  protected void addField(char[] chars, int offset, int count, boolean quoted) {
    int start = offset;
    int end = offset + count;
    if (count > 0 && chars[end - 1] == END && text.firstEnded()) {
      unclosed = quoted;
      return;
    }
    length += count + 1;
    if (length > options.maxRow) {
      throw origin.error(row.line, options.rowTooLong());
    }
    while (padded && !quoted && start < end && chars[start] == ' ') {
      start++;
    }
    for (int column = 0; column < positions.length; column++) {
      if (positions[column] == cells) {
        row.cells[column] = new String(chars, start, end - start);
      }
    }
    cells++;
    if (!isBlank(chars, start, end)) {
      filledCells = cells;
    } else if (quoted) {
      quotedEmpty = true;
    }
  }

  private static boolean isBlank(char[] chars, int start, int end) {
    for (int i = start; i < end; i++) {
      if (chars[i] != ' ' && chars[i] != '\t' && chars[i] != DOS_END_OF_FILE) {
        return false;
      }
    }
    return true;
  }

  @Override
  protected @Nullable RawRow buildRecord() {
    // In a table of one column, quotes are the only way to write an empty key.
    boolean blank = filledCells == 0 && !(quotedEmpty && width == 1);
    if (unclosed) {
      throw origin.error(row.line, "a quote is never closed; close it, or use --no-quotes");
    } else if (blank || (header.written() && row.line == header.line())) {
      return null;
    } else if (filledCells > width && !header.written()) {
      origin.warn(
          row.line, "a row has more cells than the first; check that its columns are not shifted");
    } else if (filledCells > header.cells().size()) {
      throw origin.error(
          row.line,
          cellCounts()
              + "; quote cells that contain "
              + TerminalText.quote("" + header.delimiter()));
    } else if (cells < width) {
      checkShortRow();
    }
    for (int column : embedded) {
      json.read(row.cells[column], header.cells().get(positions[column]).strip() + ".", row.line);
      json.fill(row, column);
    }
    return row;
  }

  /** Some programs leave out empty cells at the end of a row. */
  private void checkShortRow() {
    for (int column = 0; column < positions.length; column++) {
      if (positions[column] >= cells && columns.isRequired(column)) {
        throw origin.error(
            row.line,
            cellCounts() + ", so there is no " + TerminalText.quote(columns.names().get(column)));
      }
    }
    origin.warn(
        row.line, "a row has fewer cells than " + widthSetter() + "; the last are taken as empty");
  }

  private String cellCounts() {
    return "the row has "
        + cells
        + (cells == 1 ? " cell" : " cells")
        + " and "
        + widthSetter()
        + " "
        + width;
  }

  private String widthSetter() {
    return header.written() ? "the header" : "the first";
  }

  @Override
  protected RecordType getRecordType() {
    return RecordType.DATA;
  }

  @Override
  protected int getFieldCount() {
    return cells;
  }

  @Override
  protected void setComment(char[] chars, int offset, int count) {
    throw new IllegalStateException("comments are off: a key may start with #");
  }

  @Override
  protected void setEmpty() {
    cells = 0;
  }
}
