package io.evenkeel.cli.internal.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How the lines of a log or of a dump of messages split into cells. Unlike CSV, these do not quote
 * a cell for holding the separator: JSON and bracketed times stay whole by their brackets.
 *
 * @param quotes whether quotes group words, as in a web server's log, with {@code \} to escape
 */
record LogSyntax(String separator, boolean quotes) {
  private static final String LABEL = "(?:CreateTime|LogAppendTime|Partition|Offset):";
  private static final String SEPARATOR = "( ?(?:[,;|]|[:=>#~@-]{1,3}) ?| )";
  private static final Pattern LABELLED = Pattern.compile(LABEL + "-?\\d+|NO_TIMESTAMP");
  private static final Pattern AFTER_CELL = Pattern.compile(SEPARATOR + "[^\\s,\\]]");
  private static final Pattern BEFORE_JSON = Pattern.compile(SEPARATOR + "\\{\\s*\"[^\"]+\"\\s*:");
  private static final Pattern ACCESS_LOG =
      Pattern.compile("(?:[^\\s\",]+,? ){1,8}\\[\\d\\d/\\w{3}/\\d{4}:[^]]+] ");

  /** The syntax, if the first lines show that they are a log and have no header. */
  static Optional<LogSyntax> recognise(List<String> lines, InputOptions options) {
    String first = lines.isEmpty() ? "" : lines.get(0).strip();
    int objectEnd = closing(first, 0);
    boolean onlyJson = first.startsWith("{") && (objectEnd == 0 || objectEnd == first.length());
    if (onlyJson || first.startsWith("#") || first.startsWith("[")) {
      return Optional.empty();
    }
    if (ACCESS_LOG.matcher(first).lookingAt()) {
      return Optional.of(spaces(options));
    }
    Optional<LogSyntax> syntax =
        messageSeparator(first)
            .map(
                found ->
                    new LogSyntax(
                        options.delimiter == null ? found : options.delimiter.toString(), false));
    // Objects side by side are a key and a value only if every line has such a pair.
    return syntax.filter(
        found ->
            !first.startsWith("{")
                || !found.separator.equals(" ")
                || (lines.size() > 1
                    && lines.stream().allMatch(line -> found.split(line).size() == 2)));
  }

  static LogSyntax spaces(InputOptions options) {
    return new LogSyntax(" ", !options.noQuotes);
  }

  private static Optional<String> messageSeparator(String line) {
    Matcher label = LABELLED.matcher(line);
    boolean labelled = label.lookingAt();
    List<String> tabbed = new LogSyntax("\t", false).split(line);
    if (tabbed.size() > 1) {
      return labelled || tabbed.stream().anyMatch(cell -> cell.startsWith("{\""))
          ? Optional.of("\t")
          : Optional.empty();
    } else if (labelled || line.startsWith("{")) {
      int end = labelled ? label.end() : closing(line, 0);
      Matcher after = AFTER_CELL.matcher(line).region(end, line.length());
      return after.lookingAt() ? Optional.of(after.group(1)) : Optional.empty();
    }
    Matcher before = BEFORE_JSON.matcher(line);
    return before.find() ? Optional.of(before.group(1)) : Optional.empty();
  }

  List<String> split(String line) {
    List<String> cells = new ArrayList<>();
    boolean spaces = separator.equals(" ");
    for (int start = 0; start <= line.length(); ) {
      // Spaces align columns, so a run of them is one separator.
      if (spaces && (start == line.length() || line.charAt(start) == ' ')) {
        start++;
        continue;
      }
      int whole = wholeUntil(line, start);
      int end = line.indexOf(separator, whole);
      end = end < 0 ? line.length() : end;
      boolean quoted = whole == end && end > start && line.charAt(start) == '"';
      cells.add(quoted ? line.substring(start + 1, end - 1) : line.substring(start, end));
      start = end + separator.length();
    }
    return cells;
  }

  /** How far the cell that starts here reaches at least, whatever separators it holds. */
  private int wholeUntil(String line, int start) {
    char first = start < line.length() ? line.charAt(start) : ' ';
    if (separator.equals("\t")) {
      return start;
    } else if (first == '{' || first == '[' || (quotes && first == '"')) {
      return closing(line, start);
    }
    Matcher label = LABELLED.matcher(line).region(start, line.length());
    return label.lookingAt() ? label.end() : start;
  }

  /** Just past the bracket or quote that closes the one at the start; the start if none does. */
  private static int closing(String line, int start) {
    int depth = 0;
    boolean inString = false;
    boolean escaped = false;
    for (int i = start; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"' && !escaped) {
        inString = !inString;
      } else if (!inString) {
        depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
      }
      escaped = inString && c == '\\' && !escaped;
      if (depth == 0 && !inString) {
        return i + 1;
      }
    }
    return start;
  }
}
