package io.evenkeel.cli.internal;

import io.evenkeel.cli.internal.input.Rows;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Reads costs and sizes, and writes figures for people. */
public final class Amounts {
  /** Reports carry floats, and sums of many such amounts must still fit in one. */
  private static final double LARGEST = 1e30;

  private Amounts() {}

  /** A cost, a weight or a size of state. */
  public static double read(Rows rows, int column) {
    double amount = rows.number(column);
    if (amount > LARGEST) {
      throw rows.error(column, "is above 1e30; use a larger unit");
    }
    // Adding zero turns -0.0, which sorts below every cost, into 0.0.
    return amount + 0.0;
  }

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
