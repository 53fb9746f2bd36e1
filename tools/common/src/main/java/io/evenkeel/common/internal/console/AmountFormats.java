package io.evenkeel.common.internal.console;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes figures for people. */
public final class AmountFormats {

  private AmountFormats() {}

  public static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  /** Whole from a thousand up, and four digits below that. */
  public static String rounded(double value) {
    return Math.abs(value) >= 1000
        ? fixed(value, 0)
        : BigDecimal.valueOf(value).round(new MathContext(4)).stripTrailingZeros().toPlainString();
  }

  /** Such as "1 key" and "1,200 keys". */
  public static String count(long count, String noun) {
    return fixed((double) count, 0) + " " + noun + (count == 1 ? "" : "s");
  }
}
