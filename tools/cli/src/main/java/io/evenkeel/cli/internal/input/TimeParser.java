package io.evenkeel.cli.internal.input;

import io.evenkeel.cli.internal.input.InputOptions.NumericTime;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times, as text or as numbers, into milliseconds since 1970. */
final class TimeParser {
  static final String NOT_A_TIME = "is not a time such as 2024-01-31 13:45:00 or 1706708700";

  private static final Pattern NUMBER = Pattern.compile("-?\\d+([.,]\\d+)?([eE]\\+?\\d{1,2})?");
  private static final Pattern COMPACT =
      Pattern.compile(
          "((?:19|20)\\d\\d)(0[1-9]|1[0-2])([0-3]\\d)(?:[T _-]?(\\d\\d)(\\d\\d)(\\d\\d)?(Z|[-+]\\d{4})?)?");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(?<=\\d)[T:_]|(?<![\\d:]))(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?"
              + "(?: ?([ap])\\.?m\\.?)?"
              + " ?(?:(?:UTC|GMT)?([-+]\\d\\d(?::?\\d\\d)?)(?!\\d)|(Z|UTC|GMT|[ECMP][SD]T|CES?T)\\b)?"
              + "(?: UTC|\\[[\\w/+-]+]| \\([\\w ]+\\))?");
  private static final Map<String, Integer> ZONE_HOURS =
      Map.of(
          "EST", -5, "EDT", -4, "CST", -6, "CDT", -5, "MST", -7, "MDT", -6, "PST", -8, "PDT", -7,
          "CET", 1, "CEST", 2);
  private static final long DAY = 86_400_000;
  private static final long EXCEL_DAYS_TO_1970 = 25_569;
  private static final double LATEST = 253_402_300_800_000.0;
  private static final int MAX_LENGTH = 100;

  private final DateParser dates;
  private final Consumer<String> warnings;
  private @Nullable NumericTime unit;
  private boolean compactSeen;
  private @Nullable String lastCell;
  private long lastTime;
  private @Nullable KnownHour knownHour;

  TimeParser(InputOptions options, RowLookahead lookahead, Consumer<String> warnings) {
    this.dates = new DateParser(options.dateOrder, lookahead);
    this.unit = options.timeUnit;
    this.warnings = warnings;
  }

  long parse(String cell, int column) throws BadValueException {
    if (!cell.equals(lastCell)) {
      try {
        lastTime = parseNew(bare(cell), column);
      } catch (DateTimeException e) {
        throw new BadValueException("is not a date and time that exists");
      }
      lastCell = cell;
    }
    return lastTime;
  }

  /** Without the brackets of a server's log, or the label of Kafka's console consumer. */
  private static String bare(String cell) {
    if (cell.startsWith("[") && cell.endsWith("]")) {
      return cell.substring(1, cell.length() - 1);
    }
    boolean labelled = cell.startsWith("CreateTime:") || cell.startsWith("LogAppendTime:");
    return labelled ? cell.substring(cell.indexOf(':') + 1) : cell;
  }

  private long parseNew(String cell, int column) throws BadValueException {
    long iso = IsoTimes.parse(cell);
    if (iso != IsoTimes.OTHER_FORM) {
      return iso;
    } else if (IsoTimes.isEpoch(cell) && !compactSeen) {
      return fromNumber(new BigDecimal(cell));
    }
    long sameHour = knownHour == null ? IsoTimes.OTHER_FORM : knownHour.parse(cell);
    return sameHour != IsoTimes.OTHER_FORM ? sameHour : parseByPattern(cell, column);
  }

  private long parseByPattern(String cell, int column) throws BadValueException {
    String text = NumberParser.tidy(cell);
    if (text.isEmpty() || text.length() > MAX_LENGTH) {
      throw new BadValueException(NOT_A_TIME);
    }
    Matcher compact = COMPACT.matcher(text);
    boolean number = NUMBER.matcher(text).matches();
    if (compact.matches() && (unit == null || !number)) {
      compactSeen = true;
      return fromCompact(compact);
    } else if (number && compactSeen) {
      throw new BadValueException(
          "is not a date like those before it; for numbers, use --time-unit");
    } else if (number) {
      return fromNumber(new BigDecimal(text.replace(',', '.')));
    }
    Matcher clock = CLOCK.matcher(text);
    if (!clock.find()) {
      return dates.epochDay(text, column) * DAY;
    }
    long sinceMidnight = sinceMidnight(clock);
    String date = text.substring(0, clock.start()) + " " + text.substring(clock.end());
    long time = (date.isBlank() ? 0 : dates.epochDay(date, column) * DAY) + sinceMidnight;
    if (part(clock, 1) < 24 && part(clock, 3) < 60) {
      int end = Math.max(clock.end(2), Math.max(clock.end(3), clock.end(4)));
      knownHour = new KnownHour(text, clock.start(2), end, time);
    }
    return time;
  }

  /** The date in a cell that may also have a time of day. */
  static String datePart(String cell) {
    return cell.length() > MAX_LENGTH
        ? ""
        : CLOCK.matcher(NumberParser.tidy(bare(cell))).replaceFirst(" ");
  }

  private static long fromCompact(Matcher parts) {
    ZoneOffset offset = parts.group(7) == null ? ZoneOffset.UTC : ZoneOffset.of(parts.group(7));
    return LocalDate.of(part(parts, 1), part(parts, 2), part(parts, 3))
        .atTime(part(parts, 4), part(parts, 5), part(parts, 6))
        .toInstant(offset)
        .toEpochMilli();
  }

  /** In UTC, so it can be negative or more than a day. */
  private static long sinceMidnight(Matcher clock) throws BadValueException {
    int hour = part(clock, 1);
    if (clock.group(5) != null) {
      if (hour > 12) {
        throw new BadValueException(NOT_A_TIME);
      }
      hour = hour % 12 + (clock.group(5).equalsIgnoreCase("p") ? 12 : 0);
    }
    // A leap second stays in its minute.
    int second = part(clock, 3) == 60 ? 59 : part(clock, 3);
    int seconds =
        hour == 24 && part(clock, 2) == 0 && second == 0
            ? 86_400
            : LocalTime.of(hour, part(clock, 2), second).toSecondOfDay();
    if (clock.group(6) != null) {
      seconds -= ZoneOffset.of(clock.group(6)).getTotalSeconds();
    } else if (clock.group(7) != null) {
      seconds -= 3600 * ZONE_HOURS.getOrDefault(clock.group(7).toUpperCase(Locale.ROOT), 0);
    }
    String fraction = Objects.requireNonNullElse(clock.group(4), "") + "000";
    return seconds * 1000L + Integer.parseInt(fraction, 0, 3, 10);
  }

  private static int part(Matcher parts, int group) {
    return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
  }

  private long fromNumber(BigDecimal value) throws BadValueException {
    if (unit == null) {
      unit = guessUnit(Math.abs(value.doubleValue()));
    }
    BigDecimal millis =
        switch (unit) {
          case S -> value.scaleByPowerOfTen(3);
          case MS -> value;
          case US -> value.scaleByPowerOfTen(-3);
          case NS -> value.scaleByPowerOfTen(-6);
          // A fraction of a day is never exact, and 12:00:00 must not become 11:59:59.999.
          case EXCEL ->
              BigDecimal.valueOf(Math.round((value.doubleValue() - EXCEL_DAYS_TO_1970) * 86_400))
                  .scaleByPowerOfTen(3);
        };
    millis = millis.setScale(0, RoundingMode.FLOOR);
    if (Math.abs(millis.doubleValue()) >= LATEST) {
      throw new BadValueException(
          "is past the year 9999 in the unit '"
              + unit.name().toLowerCase(Locale.ROOT)
              + "'; --time-unit sets the unit");
    }
    return millis.longValue();
  }

  /** Between 1973 and 5138, the units' ranges do not overlap. */
  private NumericTime guessUnit(double first) throws BadValueException {
    if (first >= EXCEL_DAYS_TO_1970 && first < 73_051) {
      throw new BadValueException(
          "could be a spreadsheet's date or seconds; say which with --time-unit excel or"
              + " --time-unit s");
    } else if (first < 1e8) {
      warnings.accept("times are read as seconds; --time-unit names another unit");
    }
    if (first < 1e14) {
      return first < 1e11 ? NumericTime.S : NumericTime.MS;
    }
    return first < 1e17 ? NumericTime.US : NumericTime.NS;
  }
}
