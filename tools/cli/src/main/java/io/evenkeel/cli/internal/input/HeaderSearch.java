package io.evenkeel.cli.internal.input;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.evenkeel.cli.internal.input.InputOptions.Format;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds a table's header and delimiter: the first line that, split somehow, has the columns. */
final class HeaderSearch {
  private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=(.)\"?");
  private static final int MAX_HEADER_LINES = 10;

  private final LeadingLines head;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final InputOptions options;

  HeaderSearch(
      LeadingLines head, RequestedColumns columns, InputOrigin origin, InputOptions options) {
    this.head = head;
    this.columns = columns;
    this.origin = origin;
    this.options = options;
  }

  TableHeader find(@Nullable Format format) throws IOException {
    String delimiters = delimiters(format);
    int first = options.headerLine == null ? 1 : options.headerLine;
    int last = options.headerLine == null ? LeadingLines.MAX_LINES : first;
    List<TableHeader> refused = new ArrayList<>();
    for (int line = first; line <= last && head.line(line) != null; line++) {
      TableHeader best = bestSplit(line, delimiters);
      if (best.namedCells() == 0) {
        continue;
      } else if (missing(best) == 0 && (line == first || !isData(best))) {
        refuseNumberAsName(best);
        warnOfSkippedRows(refused, best);
        return best;
      }
      refused.add(best);
    }
    throw notFound(refused);
  }

  /** For a table without a header: the delimiter that splits its first rows most evenly. */
  TableHeader standIn(@Nullable Format format) throws IOException {
    List<Integer> lines = head.firstFilledLines();
    if (!lines.isEmpty() && EXCEL_HINT.matcher(rowAt(lines.get(0))).matches()) {
      lines = lines.subList(1, lines.size());
    }
    if (lines.isEmpty()) {
      throw origin.error("the input is empty");
    }
    String delimiters = delimiters(format);
    TableHeader best = split(lines.get(0), delimiters.charAt(0));
    long bestScore = 0;
    for (int i = 0; i < delimiters.length(); i++) {
      char delimiter = delimiters.charAt(i);
      TableHeader first = split(lines.get(0), delimiter);
      int width = first.cells().size();
      long alike = 0;
      boolean padded = true;
      for (int line : lines) {
        TableHeader row = split(line, delimiter);
        alike += row.cells().size() == width ? 1 : 0;
        padded &= row.padded() || row.cells().size() == 1;
      }
      // Tabs are hardly ever part of a value. Commas often are, so they lose a tie.
      long score = alike << 32 | (delimiter == '\t' ? Integer.MAX_VALUE : width);
      boolean possible = width >= Math.max(2, columns.leastWidth());
      if (possible && (score > bestScore || (score == bestScore && best.delimiter() == ','))) {
        best = new TableHeader(first.line(), delimiter, padded, first.cells(), true);
        bestScore = score;
      }
    }
    return new TableHeader(
        best.line(),
        best.delimiter(),
        best.padded(),
        columns.standInHeader(best.cells().size()),
        false);
  }

  /** With {@code --key 1}, any row that has a 1 in it would pass for the header. */
  private void refuseNumberAsName(TableHeader header) {
    for (int column = 0; options.headerLine == null && column < columns.requiredCount(); column++) {
      if (columns.number(column) > 0 && columns.number(column) <= header.cells().size()) {
        throw origin.error(
            header.line(),
            columns.quoted(column)
                + " could be a column's number or its name; say which with --no-header or --header-line "
                + header.line());
      }
    }
  }

  /** In order of preference. */
  private String delimiters(@Nullable Format format) throws IOException {
    Matcher hint = EXCEL_HINT.matcher(Objects.requireNonNullElse(head.line(1), ""));
    if (options.delimiter != null) {
      return options.delimiter.toString();
    } else if (hint.matches() && !hint.group(1).equals("\"")) {
      return hint.group(1);
    } else if (options.format == Format.TSV) {
      return "\t";
    }
    return format == Format.TSV ? "\t,;|" : ",\t;|";
  }

  private TableHeader bestSplit(int line, String delimiters) throws IOException {
    Comparator<TableHeader> better =
        Comparator.comparingInt(this::missing).thenComparingInt(header -> -header.cells().size());
    TableHeader best = split(line, delimiters.charAt(0));
    for (int i = 1; i < delimiters.length(); i++) {
      TableHeader other = split(line, delimiters.charAt(i));
      best = better.compare(other, best) < 0 ? other : best;
    }
    return best;
  }

  /** A title has fewer cells than the header below it. Under an equal row, a name is a value. */
  private boolean isData(TableHeader candidate) throws IOException {
    TableHeader above = split(candidate.line() - 1, candidate.delimiter());
    return above.namedCells() >= candidate.namedCells() && !isRemark(above);
  }

  /** A title goes without saying, but what looks like a table's rows does not. */
  private void warnOfSkippedRows(List<TableHeader> skipped, TableHeader header) throws IOException {
    for (TableHeader row : skipped) {
      if (row.namedCells() >= Math.min(2, header.namedCells()) && !isRemark(row)) {
        origin.warn(header.line(), "taken as the header, and the lines above it are skipped");
      }
    }
  }

  private boolean isRemark(TableHeader row) throws IOException {
    String text = Objects.requireNonNullElse(head.line(row.line()), "");
    return text.startsWith("# ") || EXCEL_HINT.matcher(text).matches();
  }

  private UsageException notFound(List<TableHeader> rows) throws IOException {
    if (rows.isEmpty()) {
      return origin.error("there is no header: the input is empty, or blank where it should be");
    }
    // The likeliest header is the first row of the commonest width.
    Map<Integer, Long> widths =
        rows.stream()
            .collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
    TableHeader likeliest = rows.get(0);
    for (TableHeader row : rows) {
      boolean commoner =
          widths.getOrDefault(row.cells().size(), 0L)
              > widths.getOrDefault(likeliest.cells().size(), 0L);
      boolean title = likeliest.namedCells() <= 1 && row.namedCells() > 1;
      if (row.namedCells() > 1 && (commoner || title || isRemark(likeliest))) {
        likeliest = row;
      }
    }
    List<String> missing = columns.missingFrom(likeliest.cells());
    if (missing.isEmpty()) {
      return origin.error(
          likeliest.line(),
          "this could be the header or data; --header-line N names the header, and --no-header says that there is none");
    }
    Optional<TableHeader> other = rows.stream().filter(row -> missing(row) == 0).findFirst();
    String hint =
        columns.namesNumbers()
            ? " (to name columns by number, use --no-header)"
            : other.isPresent()
                ? " (if line " + other.get().line() + " is the header, say so with --header-line)"
                : likeliest.cells().size() == 1 ? " (see --delimiter and --format)" : "";
    return origin.error(
        likeliest.line(), RequestedColumns.noSuchColumn(missing.get(0), likeliest.cells()) + hint);
  }

  private int missing(TableHeader header) {
    return columns.missingFrom(header.cells()).size();
  }

  private TableHeader split(int line, char delimiter) throws IOException {
    String text = rowAt(line);
    boolean padded = isPadded(text, delimiter);
    try (CsvReader<CsvRecord> reader =
        TableSource.dialect(delimiter, padded, options).ofCsvRecord(text)) {
      return new TableHeader(
          line,
          delimiter,
          padded,
          reader.stream().findFirst().map(CsvRecord::getFields).orElse(List.of()),
          true);
    } catch (CsvParseException e) {
      // A title need not be valid CSV, nor a header under the wrong delimiter.
      return new TableHeader(line, delimiter, padded, List.of(text), true);
    }
  }

  private static boolean isPadded(String text, char delimiter) {
    String unquoted = text.replaceAll("\"[^\"]*\"", "x");
    return delimiter != ' '
        && unquoted.contains(delimiter + " ")
        && unquoted.replace(delimiter + " ", "").indexOf(delimiter) < 0;
  }

  /** A line, with the following ones that a quoted name runs on to. */
  private String rowAt(int line) throws IOException {
    String first = Objects.requireNonNullElse(head.line(line), "");
    StringBuilder row = new StringBuilder(first);
    for (int next = line + 1; !options.noQuotes && hasOpenQuote(row); next++) {
      String more = next < line + MAX_HEADER_LINES ? head.line(next) : null;
      if (more == null) {
        return first;
      }
      row.append('\n').append(more);
    }
    return row.toString();
  }

  private static boolean hasOpenQuote(CharSequence text) {
    return text.chars().filter(c -> c == '"').count() % 2 == 1;
  }
}
