package io.evenkeel.cli.internal.input;

import java.util.List;

/**
 * A table's row of names, split at one delimiter.
 *
 * @param padded a space follows every delimiter, so such spaces are layout in the rows too
 * @param written false if the names stand in for a header, and the line is the first row
 */
record TableHeader(int line, char delimiter, boolean padded, List<String> cells, boolean written) {
  long namedCells() {
    return cells.stream().filter(cell -> !cell.isBlank()).count();
  }

  /** The cells up to the last that has a name. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isBlank()) {
      width--;
    }
    return width;
  }
}
