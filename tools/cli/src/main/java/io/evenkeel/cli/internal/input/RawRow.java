package io.evenkeel.cli.internal.input;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The text of the columns asked for. An array, since one is made for every row. */
final class RawRow {
  final long line;
  final String[] cells;

  /** The required columns that the row's JSON lacks, if any. Their cells are empty. */
  @Nullable BitSet absent;

  /** With {@link #absent}: the fields that the row has instead. */
  List<String> fields = List.of();

  RawRow(long line, int columns) {
    this.line = line;
    this.cells = new String[columns];
    Arrays.fill(cells, "");
  }

  boolean lacks(int column) {
    return absent != null && absent.get(column);
  }

  void markAbsent(int column, List<String> present) {
    if (absent == null) {
      absent = new BitSet();
    }
    absent.set(column);
    cells[column] = "";
    fields = List.copyOf(present);
  }
}
