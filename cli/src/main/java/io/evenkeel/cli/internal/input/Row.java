package io.evenkeel.cli.internal.input;

import java.util.Arrays;

/** The text of the columns asked for. An array, since one is made for every row. */
final class Row {
  final long line;
  final String[] cells;

  Row(long line, int columns) {
    this.line = line;
    this.cells = new String[columns];
    Arrays.fill(cells, "");
  }
}
