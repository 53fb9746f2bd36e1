package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.input.InputOptions.Format;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A user's file or standard input. Whatever is wrong with it is a {@link UsageException} that names
 * the file and the line. Only a {@link #repeatable} input needs closing.
 */
public final class InputFile implements AutoCloseable {
  /** The name of the one column of plain text. */
  public static final String LINE = "line";

  private final InputOrigin origin;
  private final InputOptions options;

  InputFile(InputOrigin origin, InputOptions options) {
    this.origin = origin;
    this.options = options;
  }

  /** The names in an option such as {@code --key A,B}. */
  public static List<String> columnNames(String option) {
    List<String> names = Arrays.stream(option.split(",", -1)).map(String::strip).toList();
    if (names.contains("")) {
      throw new UsageException(TerminalText.quote(option) + " has an empty column name");
    }
    return names;
  }

  public String name() {
    return origin.name();
  }

  /** The bytes that {@link RowCursor#bytesRead} will reach. Unknown for a pipe. */
  public OptionalLong size() {
    return origin.size();
  }

  /** Lets even a pipe be opened more than once, as a file always can. Call it before opening. */
  public InputFile repeatable() {
    origin.makeRepeatable();
    return this;
  }

  public RowCursor open(List<String> required) {
    return open(required, List.of());
  }

  /** Reads from the start. Only the columns named here can be asked for. */
  public RowCursor open(List<String> required, List<String> optional) {
    return open(
        new RequestedColumns(required, optional),
        options.format != null ? options.format : named());
  }

  /** Reads one column as column 0, or, given none, each whole line whatever it contains. */
  public RowCursor openText(@Nullable String column) {
    if (column != null) {
      return open(List.of(column));
    } else if (options.format != Format.TEXT && (options.format != null || named() != null)) {
      origin.warn(1, "reading whole lines as text; --text COLUMN reads one column");
    }
    return open(new RequestedColumns(List.of(LINE), List.of()), Format.TEXT);
  }

  private RowCursor open(RequestedColumns columns, @Nullable Format format) {
    try {
      CountedBytes bytes = new CountedBytes(origin.open());
      try {
        LeadingLines head =
            new LeadingLines(
                new TextDecoder(bytes.unpacked(origin), options.encoding, origin), origin, options);
        return new RowCursor(source(head, columns, format), columns, bytes, origin, options);
      } catch (IOException | RuntimeException e) {
        bytes.close();
        throw e;
      }
    } catch (IOException e) {
      throw origin.unreadable(e);
    }
  }

  private RowSource source(LeadingLines head, RequestedColumns columns, @Nullable Format format)
      throws IOException {
    if (format == Format.TEXT) {
      return new TextSource(head, columns, origin);
    } else if (format == Format.JSONL || (format == null && head.looksLikeJson())) {
      return new JsonSource(head.from(1), columns, origin, options);
    }
    TableHeader header = new HeaderSearch(head, columns, origin, options).find(format);
    return new TableSource(head.from(header.line()), header, columns, origin, options);
  }

  private @Nullable Format named() {
    return switch (origin.extension()) {
      case "csv" -> Format.CSV;
      case "tsv", "tab" -> Format.TSV;
      case "jsonl", "ndjson", "json" -> Format.JSONL;
      default -> null;
    };
  }

  @Override
  public void close() {
    origin.close();
  }
}
