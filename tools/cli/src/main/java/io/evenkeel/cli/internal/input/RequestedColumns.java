package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.TerminalText;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns that a caller asks for, numbered in the order asked, and how names are matched. */
final class RequestedColumns {
  private static final Pattern IGNORED = Pattern.compile("[\\s\\p{Z}\\p{Cf}_-]+");
  private static final int LISTED = 30;

  private final List<String> names;
  private final int required;

  RequestedColumns(List<String> required, List<String> optional) {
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

  boolean isRequired(int column) {
    return column < required;
  }

  /** The required names that a header lacks. */
  List<String> missingFrom(List<String> header) {
    Set<String> present = header.stream().map(RequestedColumns::loose).collect(Collectors.toSet());
    return names.stream().limit(required).filter(name -> !present.contains(loose(name))).toList();
  }

  int requiredCount() {
    return required;
  }

  /** Where a column stands in a header. An exact match hides loose ones. */
  int[] positions(int column, List<String> header) {
    String name = names.get(column);
    int[] exact = positions(header, cell -> cell.strip().equals(name));
    return exact.length > 0 ? exact : positions(header, cell -> loose(cell).equals(loose(name)));
  }

  private static int[] positions(List<String> header, Predicate<String> matches) {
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
