package io.evenkeel.cli.internal.input;

import java.time.LocalDate;

/** The commonest spellings of a time, recognised without a pattern because traces are long. */
final class IsoTimes {
  static final long OTHER_FORM = Long.MIN_VALUE;

  private static final String SHAPE = "0000-00-00T00:00:00.000000000";
  private static final int DATE = 10;
  private static final int SECONDS = 19;

  private IsoTimes() {}

  /** Reads 2024-01-31, with or without a time such as T13:45:00.250Z, into milliseconds. */
  static long parse(String text) {
    int end = text.length();
    int offsetMinutes = 0;
    if (text.endsWith("Z")) {
      end--;
    } else if (end >= SECONDS + 6 && hasOffset(text, end - 6)) {
      end -= 6;
      offsetMinutes = 60 * number(text, end + 1, end + 3) + number(text, end + 4, end + 6);
      offsetMinutes *= text.charAt(end) == '-' ? -1 : 1;
    }
    if ((end != DATE && end < SECONDS) || end > SHAPE.length() || !hasShape(text, end)) {
      return OTHER_FORM;
    }
    long days =
        LocalDate.of(number(text, 0, 4), number(text, 5, 7), number(text, 8, 10)).toEpochDay();
    if (end == DATE) {
      return days * 86_400_000;
    }
    int hour = number(text, 11, 13);
    int minute = number(text, 14, 16);
    int second = number(text, 17, 19);
    if (hour > 23 || minute > 59 || second > 59 || Math.abs(offsetMinutes) > 18 * 60) {
      return OTHER_FORM;
    }
    int millis = 0;
    for (int i = SECONDS + 1; i <= SECONDS + 3; i++) {
      millis = millis * 10 + (i < end ? text.charAt(i) - '0' : 0);
    }
    return (((days * 24 + hour) * 60 + minute - offsetMinutes) * 60 + second) * 1000 + millis;
  }

  /** Digits alone, and not as many as a date such as 20240131 or 202401311345 has. */
  static boolean isEpoch(String text) {
    int length = text.length();
    return (length == 10 || length == 13 || length == 16 || length == 19)
        && isDigits(text, 0, length);
  }

  private static boolean hasOffset(String text, int at) {
    return (text.charAt(at) == '+' || text.charAt(at) == '-')
        && text.charAt(at + 3) == ':'
        && isDigits(text, at + 1, at + 3)
        && isDigits(text, at + 4, at + 6);
  }

  private static boolean hasShape(String text, int end) {
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      char expected = SHAPE.charAt(i);
      if (expected == '0' ? c < '0' || c > '9' : c != expected && !(i == DATE && c == ' ')) {
        return false;
      }
    }
    return true;
  }

  private static boolean isDigits(String text, int start, int end) {
    for (int i = start; i < end; i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }

  private static int number(String text, int start, int end) {
    int value = 0;
    for (int i = start; i < end; i++) {
      value = value * 10 + (text.charAt(i) - '0');
    }
    return value;
  }
}
