package io.evenkeel.sim.internal.workload;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Durations as users write them: {@code 500ms}, {@code 10s}, {@code 5m}, {@code 1h}, {@code 1d}.
 */
public final class DurationText {
  private static final Pattern FORM = Pattern.compile("(\\d+(?:\\.\\d+)?) ?(ms|s|m|min|h|d|w)");
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private DurationText() {}

  /** Throws {@link IllegalArgumentException} unless the text is a whole 1 ms to 100 years. */
  public static Duration parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a duration such as 500ms, 10s, 5m, 1h or 1d");
    }
    BigDecimal millis =
        new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(unit(form.group(2)).toMillis()));
    if (millis.signum() == 0
        || millis.stripTrailingZeros().scale() > 0
        || millis.compareTo(BigDecimal.valueOf(LONGEST.toMillis())) > 0) {
      throw new IllegalArgumentException(
          "'" + text + "' must be whole milliseconds, from 1ms to " + LONGEST.toDays() + "d");
    }
    return Duration.ofMillis(millis.longValue());
  }

  private static Duration unit(String name) {
    return switch (name) {
      case "ms" -> Duration.ofMillis(1);
      case "s" -> Duration.ofSeconds(1);
      case "m", "min" -> Duration.ofMinutes(1);
      case "h" -> Duration.ofHours(1);
      case "d" -> Duration.ofDays(1);
      default -> Duration.ofDays(7);
    };
  }
}
