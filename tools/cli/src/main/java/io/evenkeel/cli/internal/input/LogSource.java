package io.evenkeel.cli.internal.input;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a log or of a dump of messages. A column is a cell's number, a field in that cell's
 * JSON ({@code 3.user.id}), or a field in the first cell that has it ({@code user.id}).
 */
final class LogSource implements RowSource {
  /** Kafka's console consumer ends with this, and a redirect often catches it. */
  private static final Pattern SUMMARY = Pattern.compile("Processed a total of \\d+ messages");

  private final LeadingLines lines;
  private final LogSyntax syntax;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final JsonFields json;
  private final List<String> header;
  private final int[] positions;
  private final boolean[] inside;

  LogSource(
      LeadingLines head,
      LogSyntax syntax,
      RequestedColumns columns,
      InputOrigin origin,
      InputOptions options)
      throws IOException {
    int width = head.sample().stream().mapToInt(line -> syntax.split(line).size()).max().orElse(0);
    this.lines = new LeadingLines(head.from(1), origin, options);
    this.syntax = syntax;
    this.columns = columns;
    this.origin = origin;
    this.json = new JsonFields(columns, origin, options);
    this.header = columns.standInHeader(Math.max(width, columns.leastWidth()));
    this.positions = new int[columns.names().size()];
    this.inside = new boolean[positions.length];
    for (int column = 0; column < positions.length; column++) {
      positions[column] = Arrays.stream(columns.positions(column, header)).findFirst().orElse(-1);
      inside[column] = has(column) && columns.isInside(column, header.get(positions[column]));
    }
  }

  @Override
  public boolean has(int column) {
    return positions[column] >= 0;
  }

  @Override
  public boolean dashIsZero() {
    return syntax.separator().equals(" ");
  }

  @Override
  public @Nullable RawRow next() throws IOException {
    for (String text = lines.next(); text != null; text = lines.next()) {
      if (!text.isBlank() && !SUMMARY.matcher(text).matches()) {
        return row(syntax.split(text));
      }
    }
    return null;
  }

  private RawRow row(List<String> cells) {
    RawRow row = new RawRow(lines.linesRead(), positions.length);
    for (int column = 0; column < positions.length; column++) {
      int position = positions[column];
      if (position >= 0 && position < cells.size()) {
        row.cells[column] = cells.get(position);
        if (inside[column]) {
          json.read(cells.get(position), header.get(position) + ".", row.line);
          json.fill(row, column);
        }
      } else if (position >= 0 && columns.isRequired(column)) {
        throw origin.error(
            row.line,
            "the row has "
                + cells.size()
                + (cells.size() == 1 ? " cell" : " cells")
                + ", so there is no column "
                + columns.quoted(column));
      } else if (columns.isRequired(column)) {
        findField(cells, row, column);
      }
    }
    return row;
  }

  private void findField(List<String> cells, RawRow row, int column) {
    List<String> names = new ArrayList<>(columns.standInHeader(cells.size()));
    String first = null;
    for (String cell : cells) {
      if (cell.startsWith("{")) {
        json.read(cell, "", row.line);
        names.addAll(json.names());
        String value = json.value(column);
        if (first == null) {
          first = value;
        } else if (value != null && !value.equals(first)) {
          origin.warn(
              row.line,
              "two cells differ in "
                  + columns.quoted(column)
                  + ", and the first is read; a name such as 2."
                  + columns.names().get(column)
                  + " picks a cell");
        }
      }
    }
    if (first == null) {
      row.markAbsent(column, names);
    } else {
      row.cells[column] = first;
    }
  }
}
