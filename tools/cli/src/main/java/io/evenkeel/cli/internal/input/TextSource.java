package io.evenkeel.cli.internal.input;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plain text: each line is a row of one column. */
final class TextSource implements RowSource {
  private final LeadingLines lines;
  private final int width;
  private final int lineColumn;

  TextSource(LeadingLines lines, RequestedColumns columns, InputOrigin origin) {
    List<String> header = List.of(InputFile.LINE);
    List<String> missing = columns.missingFrom(header);
    if (!missing.isEmpty()) {
      throw origin.error(
          "as plain text, it has " + RequestedColumns.noSuchColumn(missing.get(0), header));
    }
    this.lines = lines;
    this.width = columns.names().size();
    this.lineColumn =
        columns.names().stream().map(RequestedColumns::loose).toList().indexOf(InputFile.LINE);
  }

  @Override
  public @Nullable RawRow next() throws IOException {
    for (String text = lines.next(); text != null; text = lines.next()) {
      if (!text.isBlank()) {
        RawRow row = new RawRow(lines.linesRead(), width);
        Arrays.fill(row.cells, text);
        return row;
      }
    }
    return null;
  }

  @Override
  public boolean has(int column) {
    return column == lineColumn;
  }
}
