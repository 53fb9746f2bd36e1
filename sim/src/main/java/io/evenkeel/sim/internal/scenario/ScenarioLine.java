package io.evenkeel.sim.internal.scenario;

import io.evenkeel.sim.internal.workload.DurationText;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A line's words, and the values that they spell. Mistakes throw IllegalArgumentException. */
final class ScenarioLine {
  private static final Pattern SIZE = Pattern.compile("(\\d{1,9})(b|kb|mb)?");
  private static final long MAX_MILLIS = Duration.ofMinutes(10).toMillis();

  private final Deque<String> rest = new ArrayDeque<>();

  ScenarioLine(String line) {
    Pattern.compile("[\\s\\h]+")
        .splitAsStream(line.toLowerCase(Locale.ROOT))
        .filter(word -> !word.isEmpty())
        .forEach(rest::add);
  }

  boolean hasNext() {
    return !rest.isEmpty();
  }

  boolean nextMatches(String pattern) {
    return hasNext() && rest.element().matches(pattern);
  }

  String next(String wanted) {
    if (!hasNext()) {
      throw new IllegalArgumentException("the line ends where " + wanted + " should be");
    }
    return rest.remove();
  }

  void end() {
    if (hasNext()) {
      throw new IllegalArgumentException("the line should end before '" + rest.element() + "'");
    }
  }

  static int number(String what, String word, int least, int most) {
    if (!word.matches("\\d{1,9}")
        || Integer.parseInt(word) < least
        || Integer.parseInt(word) > most) {
      throw new IllegalArgumentException(
          what + " must be a whole number from " + least + " to " + most + ", not '" + word + "'");
    }
    return Integer.parseInt(word);
  }

  static long millis(String word) {
    long millis = DurationText.parse(word).toMillis();
    if (millis > MAX_MILLIS) {
      throw new IllegalArgumentException("'" + word + "' is longer than the limit of 10m");
    }
    return millis;
  }

  static long micros(String what, String word) {
    return word.endsWith("us")
        ? number(what + " in us", word.substring(0, word.length() - 2), 1, 1_000_000)
        : 1000 * millis(word);
  }

  static int bytes(String what, String word, int mostKilobytes) {
    Matcher size = SIZE.matcher(word);
    if (size.matches()) {
      int shift = word.endsWith("mb") ? 20 : word.endsWith("kb") ? 10 : 0;
      long bytes = Long.parseLong(size.group(1)) << shift;
      if (bytes <= mostKilobytes * 1024L) {
        return (int) bytes;
      }
    }
    throw new IllegalArgumentException(
        what + " must be a size such as 100b, up to " + mostKilobytes + "kb, not '" + word + "'");
  }

  static double share(String what, String word) {
    double share = word.matches("\\d*\\.?\\d+") ? Double.parseDouble(word) : 0;
    if (share <= 0 || share > 1) {
      throw new IllegalArgumentException(
          what + " must be above 0 and at most 1, not '" + word + "'");
    }
    return share;
  }
}
