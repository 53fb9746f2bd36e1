package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.TerminalText;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns that a caller asks for, numbered in the order asked, and how names are matched. */
final class RequestedColumns {
  private static final Pattern IGNORED = Pattern.compile("[\\s\\p{Z}\\p{Cf}_-]+");
  private static final Pattern NUMBERED = Pattern.compile("([1-9]\\d{0,5})(\\..+)?");
  private static final int LISTED = 30;

  private final List<String> names;
  private final int required;
  private final boolean fixedOrder;

  /** With {@code fixedOrder}, a table without a header has the columns in the order asked. */
  RequestedColumns(List<String> required, List<String> optional, boolean fixedOrder) {
    this.fixedOrder = fixedOrder;
    this.names = Stream.concat(required.stream(), optional.stream()).distinct().toList();
    this.required = Set.copyOf(required).size();
  }

  /** What is left of a name without its case, spaces, hyphens and underscores. */
  static String loose(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    String loose = IGNORED.matcher(plain).replaceAll("");
    return loose.isEmpty() ? name : loose;
  }

  List<String> names() {
    return names;
  }

  String quoted(int column) {
    return TerminalText.quote(names.get(column));
  }

  /** The number from 1 in a name such as {@code 3} or {@code 3.user.id}, or else 0. */
  int number(int column) {
    Matcher numbered = NUMBERED.matcher(names.get(column));
    return numbered.matches() ? Integer.parseInt(numbered.group(1)) : 0;
  }

  boolean namesNumbers() {
    return IntStream.range(0, required).anyMatch(column -> number(column) > 0);
  }

  /** What the columns of a table without a header are called. */
  List<String> standInHeader(int width) {
    return IntStream.range(0, width)
        .mapToObj(i -> fixedOrder && i < names.size() ? names.get(i) : String.valueOf(i + 1))
        .toList();
  }

  /** The cells that a row without a header must have. */
  int leastWidth() {
    return fixedOrder ? required : IntStream.range(0, required).map(this::number).max().orElse(0);
  }

  boolean isRequired(int column) {
    return column < required;
  }

  /** The required names that a header lacks. */
  List<String> missingFrom(List<String> header) {
    return IntStream.range(0, required)
        .filter(column -> positions(column, header).length == 0)
        .mapToObj(names::get)
        .toList();
  }

  int requiredCount() {
    return required;
  }

  /** Where a column stands in a header, or else the cell whose JSON would hold it. */
  int[] positions(int column, List<String> header) {
    String name = names.get(column);
    int[] found = positions(name, header);
    while (found.length == 0 && name.lastIndexOf('.') > 0) {
      name = name.substring(0, name.lastIndexOf('.'));
      found = positions(name, header);
    }
    return found;
  }

  /** Whether the column is a field inside the header's cell, and not the whole cell. */
  boolean isInside(int column, String headerCell) {
    return !loose(headerCell).equals(loose(names.get(column)));
  }

  /** An exact match hides loose ones. */
  private static int[] positions(String name, List<String> header) {
    String loose = loose(name);
    int[] exact = matching(header, cell -> cell.strip().equals(name));
    return exact.length > 0 ? exact : matching(header, cell -> loose(cell).equals(loose));
  }

  private static int[] matching(List<String> header, Predicate<String> matches) {
    return IntStream.range(0, header.size()).filter(i -> matches.test(header.get(i))).toArray();
  }

  static String noSuchColumn(String name, List<String> header) {
    List<String> named = header.stream().filter(cell -> !cell.isBlank()).toList();
    String listed =
        named.stream()
            .limit(LISTED)
            .map(cell -> TerminalText.quote(cell.strip()))
            .collect(Collectors.joining(", "));
    return "no column "
        + TerminalText.quote(name)
        + (named.isEmpty() ? "; there are none" : "; the columns are " + listed)
        + (named.size() > LISTED ? " and " + (named.size() - LISTED) + " more" : "");
  }
}
