package io.evenkeel.common.internal.console;

import io.evenkeel.cli.internal.input.RowCursor;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Reads costs and sizes, and writes figures for people. */
public final class AmountFormats {
  /** Reports carry floats, and sums of many such amounts must still fit in one. */
  private static final double LARGEST = 1e30;

  private AmountFormats() {}

  /** A cost, a weight or a size of state. */
  public static double read(RowCursor rows, int column) {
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
