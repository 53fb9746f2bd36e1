package io.evenkeel.cli.internal.input;

/** Reads a cost, a weight or a size of state. */
public final class AmountReader {
  /** Reports carry floats, and sums of many such amounts must still fit in one. */
  private static final double LARGEST = 1e30;

  private AmountReader() {}

  public static double read(RowCursor rows, int column) {
    double amount = rows.number(column);
    if (amount > LARGEST) {
      throw rows.error(column, "is above 1e30; use a larger unit");
    }
    // Adding zero turns -0.0, which sorts below every cost, into 0.0.
    return amount + 0.0;
  }
}
