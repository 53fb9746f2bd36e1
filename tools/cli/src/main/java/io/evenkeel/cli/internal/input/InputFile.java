package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.input.InputOptions.Format;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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

  /** Lets even a pipe be opened more than once, as a file always can. Call it before opening. */
  public InputFile repeatable() {
    origin.makeRepeatable();
    return this;
  }

  public RowCursor open(List<String> required) {
    return open(required, List.of());
  }

  /** For a file with columns of fixed names. Without a header, they stand in this order. */
  public RowCursor openFixed(List<String> required, List<String> optional) {
    return open(
        new RequestedColumns(required, optional, true),
        options.format != null ? options.format : named());
  }

  /** Reads from the start. Only the columns named here can be asked for. */
  public RowCursor open(List<String> required, List<String> optional) {
    return open(
        new RequestedColumns(required, optional, false),
        options.format != null ? options.format : named());
  }

  /** Reads one column as column 0, or, given none, each whole line whatever it contains. */
  public RowCursor openText(@Nullable String column) {
    if (column != null) {
      return open(List.of(column));
    } else if (options.format != Format.TEXT && (options.format != null || named() != null)) {
      origin.warn(1, "reading whole lines as text; --text COLUMN reads one column");
    }
    return open(new RequestedColumns(List.of(LINE), List.of(), false), Format.TEXT);
  }

  private RowCursor open(RequestedColumns columns, @Nullable Format format) {
    try {
      InputBytes bytes = new InputBytes(origin.open());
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
    }
    boolean mayBeLog = options.headerLine == null && options.format != Format.JSONL;
    Optional<LogSyntax> log =
        mayBeLog ? LogSyntax.recognise(head.sample(), options) : Optional.empty();
    if (log.isPresent()) {
      return new LogSource(head, log.get(), columns, origin, options);
    }
    boolean json = format == Format.JSONL || (format == null && head.looksLikeJson());
    if (options.noHeader && (!json || columns.namesNumbers())) {
      return withoutHeader(head, columns, format);
    } else if (json) {
      return new JsonSource(head.from(1), columns, origin, options);
    }
    TableHeader header = new HeaderSearch(head, columns, origin, options).find(format);
    return new TableSource(head.from(header.line()), header, columns, origin, options);
  }

  private RowSource withoutHeader(
      LeadingLines head, RequestedColumns columns, @Nullable Format format) throws IOException {
    TableHeader header = new HeaderSearch(head, columns, origin, options).standIn(format);
    List<String> missing = columns.missingFrom(header.cells());
    boolean unsplit = options.delimiter == null && header.width() == 1;
    boolean spaced = unsplit && head.sample().stream().allMatch(line -> line.strip().contains(" "));
    if (header.delimiter() == ' ' || (spaced && columns.leastWidth() > 1) || head.looksLikeJson()) {
      return new LogSource(head, LogSyntax.spaces(options), columns, origin, options);
    } else if (!missing.isEmpty()) {
      throw origin.error(
          header.line(),
          "with --no-header, there is "
              + RequestedColumns.noSuchColumn(missing.get(0), header.cells())
              + (unsplit ? " (see --delimiter)" : ""));
    } else if (spaced) {
      origin.warn(header.line(), "each line is one column; --delimiter space splits it");
    }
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
