package io.evenkeel.sim.internal.workload;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * A synthetic stream.
 *
 * @param skew z: the key of rank r has a frequency proportional to r^-z
 * @param fluctuation f: at each phase, one task's load changes by this many times the mean
 * @param every the length of a phase
 */
public record ZipfSpec(int keys, double skew, double fluctuation, Duration every, long seed)
    implements Serializable {

  public static final int MAX_KEYS = 10_000_000;
  private static final int MAX_SKEW = 10;
  private static final Map<String, String> DEFAULTS =
      Map.of("keys", "10000", "z", "0.85", "f", "0", "every", "20s", "seed", "1");

  public ZipfSpec {
    if (keys < 1 || keys > MAX_KEYS) {
      throw new IllegalArgumentException("keys must be from 1 to " + MAX_KEYS);
    } else if (!(skew >= 0 && skew <= MAX_SKEW)) {
      throw new IllegalArgumentException("z must be from 0 to " + MAX_SKEW);
    } else if (!Double.isFinite(fluctuation) || fluctuation < 0) {
      throw new IllegalArgumentException("f must be 0 or more");
    } else if (every.toMillis() < 1) {
      throw new IllegalArgumentException("every must be 1ms or more");
    }
  }

  /**
   * Reads {@code keys=10000,z=0.85,f=1,every=20s,seed=1}. A setting left out has the value shown
   * here, except that f is 0.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static ZipfSpec parse(String text) {
    Map<String, String> given = new HashMap<>();
    for (String setting : text.isBlank() ? new String[0] : text.split(",", -1)) {
      String[] sides = setting.split("=", 2);
      String name = sides[0].strip().toLowerCase(Locale.ROOT);
      if (sides.length < 2 || !DEFAULTS.containsKey(name)) {
        throw new IllegalArgumentException(
            "'" + setting + "' is not a setting as in keys=10000,z=0.85,f=1,every=20s,seed=1");
      } else if (given.put(name, sides[1].strip()) != null) {
        throw new IllegalArgumentException(name + " is given twice");
      }
    }
    DEFAULTS.forEach(given::putIfAbsent);
    long keys = number(given, "keys", "a whole number", BigDecimal::longValueExact);
    return new ZipfSpec(
        (int) Math.max(0, Math.min(keys, Integer.MAX_VALUE)),
        number(given, "z", "a number", BigDecimal::doubleValue),
        number(given, "f", "a number", BigDecimal::doubleValue),
        DurationText.parse(Objects.requireNonNull(given.get("every"))),
        number(given, "seed", "a whole number", BigDecimal::longValueExact));
  }

  private static <T> T number(
      Map<String, String> given, String name, String kind, Function<BigDecimal, T> convert) {
    String text = Objects.requireNonNull(given.get(name));
    try {
      return convert.apply(new BigDecimal(text));
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(name + " must be " + kind + ", not '" + text + "'", e);
    }
  }

  /** The phase, from 0, that a stream is in this long after its start. */
  public int phaseAt(Duration elapsed) {
    return fluctuation == 0 ? 0 : Math.toIntExact(elapsed.toMillis() / every.toMillis());
  }
}
