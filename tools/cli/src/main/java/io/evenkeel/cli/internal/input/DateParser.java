package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.input.InputOptions.DateOrder;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads dates. Whether day or month comes first is settled once for an input, and never guessed.
 */
final class DateParser {
  private static final Pattern SEPARATOR = Pattern.compile("[-/., 年月日]+");
  private static final Pattern NUMBER = Pattern.compile("(\\d{1,4})(?:ST|ND|RD|TH)?");

  private final RowLookahead lookahead;
  private @Nullable DateOrder order;
  private @Nullable String lastText;
  private long lastDay;

  /** The numbers in a date as written, and its month if that is a name (else 0). */
  private record Parts(List<String> numbers, int namedMonth) {
    int at(int index) {
      return Integer.parseInt(numbers.get(index));
    }

    boolean yearFirst() {
      return numbers.get(0).length() == 4;
    }
  }

  DateParser(@Nullable DateOrder given, RowLookahead lookahead) {
    this.order = given;
    this.lookahead = lookahead;
  }

  long epochDay(String text, int column) throws BadValueException {
    if (!text.equals(lastText)) {
      lastDay = parse(text, column).toEpochDay();
      lastText = text;
    }
    return lastDay;
  }

  private LocalDate parse(String text, int column) throws BadValueException {
    Parts parts = split(text).orElseThrow(() -> new BadValueException(TimeParser.NOT_A_TIME));
    int count = parts.numbers().size();
    if (parts.namedMonth() > 0 && count == 2) {
      int year = parts.yearFirst() || order == DateOrder.YMD ? 0 : 1;
      return LocalDate.of(year(parts, year), parts.namedMonth(), parts.at(1 - year));
    } else if (parts.namedMonth() == 0 && count == 2 && parts.yearFirst()) {
      return LocalDate.of(parts.at(0), parts.at(1), 1);
    } else if (parts.namedMonth() > 0 || count != 3) {
      throw new BadValueException(TimeParser.NOT_A_TIME);
    } else if (parts.yearFirst() || order == DateOrder.YMD) {
      return LocalDate.of(year(parts, 0), parts.at(1), parts.at(2));
    } else if (order == null) {
      order = settle(text, column);
    }
    int month = order == DateOrder.DMY ? 1 : 0;
    if (parts.at(month) > 12 && parts.at(1 - month) <= 12) {
      throw new BadValueException(
          "does not have the " + (month == 1 ? "day" : "month") + " first; see --date-order");
    }
    return LocalDate.of(year(parts, 2), parts.at(month), parts.at(1 - month));
  }

  private DateOrder settle(String text, int column) throws BadValueException {
    if (text.strip().matches("\\d\\d-\\d\\d-\\d\\d")) {
      throw new BadValueException(
          "could start or end with the year; use --date-order dmy, mdy or ymd");
    }
    return shownBy(text)
        .or(() -> lookahead.find(column, cell -> shownBy(TimeParser.datePart(cell))))
        .orElseThrow(
            () ->
                new BadValueException(
                    "could have the day or the month first; say which with --date-order dmy or"
                        + " --date-order mdy"));
  }

  private static Optional<DateOrder> shownBy(String text) {
    return split(text)
        .filter(parts -> parts.numbers().size() == 3 && !parts.yearFirst())
        .filter(parts -> parts.at(0) > 12 || parts.at(1) > 12)
        .map(parts -> parts.at(0) > 12 ? DateOrder.DMY : DateOrder.MDY);
  }

  private static int year(Parts parts, int index) throws BadValueException {
    int year = parts.at(index);
    return switch (parts.numbers().get(index).length()) {
      case 4 -> year;
      case 2 -> year + (year < 70 ? 2000 : 1900);
      default -> throw new BadValueException(TimeParser.NOT_A_TIME);
    };
  }

  private static Optional<Parts> split(String text) {
    List<String> numbers = new ArrayList<>();
    int month = 0;
    for (String word : SEPARATOR.split(text.toUpperCase(Locale.ROOT), -1)) {
      Matcher number = NUMBER.matcher(word);
      if (number.matches()) {
        numbers.add(number.group(1));
      } else if (month == 0 && named(Month.values(), word) > 0) {
        month = named(Month.values(), word);
      } else if (!word.isEmpty() && !word.equals("AT") && named(DayOfWeek.values(), word) == 0) {
        return Optional.empty();
      }
    }
    return Optional.of(new Parts(numbers, month));
  }

  /** The place, from 1, of the name that starts with a word of three letters or more; else 0. */
  private static int named(Enum<?>[] names, String word) {
    for (int i = 0; i < names.length && word.length() >= 3; i++) {
      if (names[i].name().startsWith(word)) {
        return i + 1;
      }
    }
    return 0;
  }
}
