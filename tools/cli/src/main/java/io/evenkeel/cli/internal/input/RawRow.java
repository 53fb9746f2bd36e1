package io.evenkeel.cli.internal.input;

import java.util.Arrays;

/** The text of the columns asked for. An array, since one is made for every row. */
final class RawRow {
  final long line;
  final String[] cells;

  RawRow(long line, int columns) {
    this.line = line;
    this.cells = new String[columns];
    Arrays.fill(cells, "");
  }
}
