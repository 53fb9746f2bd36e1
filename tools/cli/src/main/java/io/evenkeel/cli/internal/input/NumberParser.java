package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.input.InputOptions.Decimal;
import java.text.Normalizer;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads non-negative numbers. An input has one decimal mark; the other may group thousands. */
final class NumberParser {
  private static final Pattern WITH_POINT = form("\\.", ",");
  private static final Pattern WITH_COMMA = form(",", "\\.");
  private static final Pattern GROUPING = Pattern.compile("[ '’]");
  private static final int MAX_LENGTH = 400;
  private static final int EXACT_DIGITS = 15;

  private final char delimiter;
  private final RowLookahead lookahead;
  private @Nullable Decimal mark;

  NumberParser(@Nullable Decimal given, char delimiter, RowLookahead lookahead) {
    this.mark = given;
    this.delimiter = delimiter;
    this.lookahead = lookahead;
  }

  private static Pattern form(String decimal, String thousands) {
    String whole = "\\d+|[1-9]\\d{0,2}([ '’" + thousands + "]\\d{3})+";
    return Pattern.compile(
        "[-+]?((" + whole + ")(" + decimal + "\\d*)?|" + decimal + "\\d+)([eE][-+]?\\d+)?");
  }

  double parse(String cell, int column) throws BadValueException {
    double plain = plain(cell);
    if (!Double.isNaN(plain)) {
      return plain;
    }
    String text = tidy(cell);
    boolean point = fits(WITH_POINT, text);
    boolean comma = fits(WITH_COMMA, text);
    if (!point && !comma) {
      throw new BadValueException(
          text.isEmpty() ? "is empty, and must be a number" : "is not a number");
    } else if (mark == null && (text.contains(".") || text.contains(","))) {
      mark = point && comma ? settle(text, column) : point ? Decimal.POINT : Decimal.COMMA;
    }
    if (!(mark == Decimal.COMMA ? comma : point)) {
      throw new BadValueException(
          "does not fit the decimal "
              + (point ? "comma" : "point")
              + " used so far; --decimal point or --decimal comma sets it");
    }
    String digits = GROUPING.matcher(text).replaceAll("");
    double value =
        Double.parseDouble(
            mark == Decimal.COMMA
                ? digits.replace(".", "").replace(',', '.')
                : digits.replace(",", ""));
    if (value < 0 || Double.isInfinite(value)) {
      throw new BadValueException(value < 0 ? "is negative" : "is too large");
    }
    return Math.abs(value);
  }

  /**
   * The common case without a pattern: digits, and at most the known decimal mark. Otherwise NaN.
   * Up to 15 digits, both operands of the division are exact, so the result is correctly rounded.
   */
  private double plain(String text) {
    int length = text.length();
    long digits = 0;
    int markAt = -1;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
      } else if (mark != null && c == (mark == Decimal.POINT ? '.' : ',') && markAt < 0 && i > 0) {
        markAt = i;
      } else {
        return Double.NaN;
      }
    }
    if (length == 0) {
      return Double.NaN;
    } else if (length > EXACT_DIGITS) {
      return length > 40 ? Double.NaN : Double.parseDouble(text.replace(',', '.'));
    }
    double scale = 1;
    for (int i = markAt + 1; markAt >= 0 && i < length; i++) {
      scale *= 10;
    }
    return digits / scale;
  }

  /** Whether 1.234 or 1,234 is about one or about a thousand. */
  private Decimal settle(String text, int column) throws BadValueException {
    boolean point = text.contains(".");
    if (point && delimiter == ',') {
      return Decimal.POINT;
    }
    Optional<Decimal> shown = lookahead.find(column, NumberParser::shownBy);
    if (shown.isPresent()) {
      return shown.get();
    } else if (point != (delimiter == ';')) {
      // Semicolons are what spreadsheets write where the comma is the decimal mark.
      return point ? Decimal.POINT : Decimal.COMMA;
    }
    throw new BadValueException(
        "could have decimals or thousands; say which with --decimal point or --decimal comma");
  }

  private static Optional<Decimal> shownBy(String cell) {
    String text = tidy(cell);
    boolean point = fits(WITH_POINT, text);
    return point == fits(WITH_COMMA, text)
        ? Optional.empty()
        : Optional.of(point ? Decimal.POINT : Decimal.COMMA);
  }

  private static boolean fits(Pattern form, String text) {
    return text.length() <= MAX_LENGTH && form.matcher(text).matches();
  }

  /** No-break spaces, full-width digits and the typographic minus become their plain forms. */
  static String tidy(String cell) {
    // Superscripts and fractions would turn into digits of another value.
    return cell.chars().anyMatch(c -> Character.getType(c) == Character.OTHER_NUMBER)
        ? cell
        : Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('−', '-').strip();
  }
}
