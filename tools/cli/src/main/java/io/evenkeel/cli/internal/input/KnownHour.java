package io.evenkeel.cli.internal.input;

/**
 * A time that took patterns to read. The rows after it mostly differ only in minutes and seconds,
 * and reading just those is many times faster.
 */
final class KnownHour {
  /** What a digit is worth at each place of mm:ss.SSS. */
  private static final int[] MILLIS = {600_000, 60_000, 0, 10_000, 1000, 0, 100, 10, 1};

  private final String text;
  private final int start;
  private final int end;
  private final long time;

  /** From {@code start} to {@code end} the text has the minutes, and any seconds and fraction. */
  KnownHour(String text, int start, int end, long time) {
    this.text = text;
    this.start = start;
    this.end = end;
    this.time = time;
  }

  /** Milliseconds since 1970, or {@link IsoTimes#OTHER_FORM} if anything else differs. */
  long parse(String cell) {
    if (cell.length() != text.length()
        || !cell.regionMatches(0, text, 0, start)
        || !cell.regionMatches(end, text, end, text.length() - end)) {
      return IsoTimes.OTHER_FORM;
    }
    long result = time;
    for (int place = 0; place < end - start; place++) {
      char now = cell.charAt(start + place);
      char known = text.charAt(start + place);
      boolean separator = place == 2 || place == 5;
      char highest = place == 0 || place == 3 ? '5' : '9';
      if (separator ? now != known : now < '0' || now > highest) {
        return IsoTimes.OTHER_FORM;
      }
      result += place < MILLIS.length ? (long) MILLIS[place] * (now - known) : 0;
    }
    return result;
  }
}
