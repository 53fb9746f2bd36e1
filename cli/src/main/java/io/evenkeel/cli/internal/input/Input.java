package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.Text;
import io.evenkeel.cli.internal.UsageException;
import io.evenkeel.cli.internal.input.InputOptions.Format;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A user's file or standard input. Whatever is wrong with it is a {@link UsageException} that names
 * the file and the line. Only a {@link #repeatable} input needs closing.
 */
public final class Input implements AutoCloseable {
  /** The name of the one column of plain text. */
  public static final String LINE = "line";

  private final Origin origin;
  private final InputOptions options;

  Input(Origin origin, InputOptions options) {
    this.origin = origin;
    this.options = options;
  }

  /** The names in an option such as {@code --key A,B}. */
  public static List<String> columnNames(String option) {
    List<String> names = Arrays.stream(option.split(",", -1)).map(String::strip).toList();
    if (names.contains("")) {
      throw new UsageException(Text.quote(option) + " has an empty column name");
    }
    return names;
  }

  public String name() {
    return origin.name();
  }

  /** The bytes that {@link Rows#bytesRead} will reach. Unknown for a pipe. */
  public OptionalLong size() {
    return origin.size();
  }

  /** Lets even a pipe be opened more than once, as a file always can. Call it before opening. */
  public Input repeatable() {
    origin.makeRepeatable();
    return this;
  }

  public Rows open(List<String> required) {
    return open(required, List.of());
  }

  /** Reads from the start. Only the columns named here can be asked for. */
  public Rows open(List<String> required, List<String> optional) {
    return open(new Columns(required, optional), options.format != null ? options.format : named());
  }

  /** Reads one column as column 0, or, given none, each whole line whatever it contains. */
  public Rows openText(@Nullable String column) {
    if (column != null) {
      return open(List.of(column));
    } else if (options.format != Format.TEXT && (options.format != null || named() != null)) {
      origin.warn(1, "reading whole lines as text; --text COLUMN reads one column");
    }
    return open(new Columns(List.of(LINE), List.of()), Format.TEXT);
  }

  private Rows open(Columns columns, @Nullable Format format) {
    try {
      Bytes bytes = new Bytes(origin.open());
      try {
        Head head =
            new Head(
                new Decoder(bytes.unpacked(origin), options.encoding, origin), origin, options);
        return new Rows(source(head, columns, format), columns, bytes, origin, options);
      } catch (IOException | RuntimeException e) {
        bytes.close();
        throw e;
      }
    } catch (IOException e) {
      throw origin.unreadable(e);
    }
  }

  private RowSource source(Head head, Columns columns, @Nullable Format format) throws IOException {
    if (format == Format.TEXT) {
      return new TextSource(head, columns, origin);
    } else if (format == Format.JSONL || (format == null && head.looksLikeJson())) {
      return new JsonSource(head.from(1), columns, origin, options);
    }
    Header header = new HeaderSearch(head, columns, origin, options).find(format);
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
