package io.evenkeel.cli.internal.input;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads lines of bounded length, and keeps the first ones so that a parser can start among them.
 */
final class LeadingLines {
  static final int MAX_LINES = 100;

  private static final int SAMPLE_LINES = 20;
  private static final Pattern JSON = Pattern.compile("\\s*(\\[\\s*)?\\{\\s*(\"|$)|\\s*\\[\\s*$");
  private static final char BYTE_ORDER_MARK = 0xfeff;

  private final Reader reader;
  private final InputOrigin origin;
  private final InputOptions options;
  private final List<String> kept = new ArrayList<>();

  /** A line's end is part of a quoted cell that runs across it. */
  private final List<String> keptEnds = new ArrayList<>();

  private final StringBuilder line = new StringBuilder();
  private final char[] buffer = new char[1 << 13];
  private int position;
  private int limit;
  private boolean afterReturn;
  private long lines;

  LeadingLines(Reader reader, InputOrigin origin, InputOptions options) {
    this.reader = reader;
    this.origin = origin;
    this.options = options;
  }

  /** A line by its number from 1, or null past the end. */
  @Nullable String line(int number) throws IOException {
    while (kept.size() < number) {
      String next = next();
      if (next == null) {
        return null;
      }
      kept.add(next);
      boolean both = afterReturn && hasMore() && buffer[position] == '\n';
      keptEnds.add(both ? "\r\n" : afterReturn ? "\r" : "\n");
    }
    return kept.get(number - 1);
  }

  /** The numbers of the first few lines that are not blank. */
  List<Integer> firstFilledLines() throws IOException {
    List<Integer> numbers = new ArrayList<>();
    for (int number = 1; number <= MAX_LINES && numbers.size() < SAMPLE_LINES; number++) {
      String text = line(number);
      if (text != null && !text.isBlank()) {
        numbers.add(number);
      }
    }
    return numbers;
  }

  /** The text of those lines. */
  List<String> sample() throws IOException {
    return firstFilledLines().stream().map(number -> kept.get(number - 1)).toList();
  }

  boolean looksLikeJson() throws IOException {
    for (int number = 1; number <= MAX_LINES; number++) {
      String text = line(number);
      if (text == null || !text.isBlank()) {
        return text != null && JSON.matcher(text).lookingAt();
      }
    }
    return false;
  }

  /** The rest of the input, from a line that has been looked at or is the next. */
  Reader from(int number) throws IOException {
    if (hasMore() && afterReturn && buffer[position] == '\n') {
      position++;
    }
    StringBuilder start = new StringBuilder();
    for (int i = number - 1; i < kept.size(); i++) {
      start.append(kept.get(i)).append(keptEnds.get(i));
    }
    start.append(buffer, position, limit - position);
    while (lines == 0 && !start.isEmpty() && start.charAt(0) == BYTE_ORDER_MARK) {
      start.deleteCharAt(0);
    }
    return new JoinedReader(new StringReader(start.toString()), reader);
  }

  /** The next line without keeping it, or null at the end. */
  @Nullable String next() throws IOException {
    line.setLength(0);
    while (hasMore()) {
      if (afterReturn && buffer[position] == '\n') {
        position++;
      }
      afterReturn = false;
      int start = position;
      while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
        position++;
      }
      line.append(buffer, start, position - start);
      if (line.length() > options.maxRow) {
        throw origin.error(lines + 1, options.rowTooLong());
      } else if (position < limit) {
        afterReturn = buffer[position++] == '\r';
        return finishLine();
      }
    }
    return line.isEmpty() ? null : finishLine();
  }

  long linesRead() {
    return lines;
  }

  private String finishLine() {
    lines++;
    // On any line, because files that were joined keep their marks.
    int start = 0;
    while (start < line.length() && line.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    return line.substring(start);
  }

  private boolean hasMore() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(reader.read(buffer), 0);
    }
    return position < limit;
  }
}
