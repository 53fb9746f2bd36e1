package io.evenkeel.common.internal.console;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Aligned columns for a terminal. A column of figures is aligned on the right. */
public final class TextTable {
  private static final Pattern FIGURE =
      Pattern.compile("[-+]?\\d[\\d.,]* ?(%|×|\\p{Alpha}{1,2})?|-?");

  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(String... headings) {
    rows.add(List.of(headings));
  }

  public TextTable row(Object... cells) {
    if (cells.length != rows.get(0).size()) {
      throw new IllegalArgumentException(cells.length + " cells under " + rows.get(0));
    }
    rows.add(
        Arrays.stream(cells).map(cell -> TerminalText.printable(String.valueOf(cell))).toList());
    return this;
  }

  /** The headings, then the rows. */
  public List<List<String>> rows() {
    return List.copyOf(rows);
  }

  public boolean holdsFigures(int column) {
    return rows.stream().skip(1).map(row -> row.get(column)).allMatch(FIGURE.asMatchPredicate());
  }

  /** The lines, without a line end after the last. */
  @Override
  public String toString() {
    List<StringBuilder> lines = rows.stream().map(row -> new StringBuilder()).toList();
    for (int column = 0; column < rows.get(0).size(); column++) {
      int index = column;
      List<String> cells = rows.stream().map(row -> row.get(index)).toList();
      int width = cells.stream().mapToInt(TextTable::width).max().orElse(0);
      boolean right = holdsFigures(column);
      for (int row = 0; row < cells.size(); row++) {
        String cell = cells.get(row);
        String padding = " ".repeat(width - width(cell));
        lines.get(row).append(right ? padding + cell : cell + padding).append("  ");
      }
    }
    return lines.stream()
        .map(line -> line.toString().stripTrailing())
        .collect(Collectors.joining("\n"));
  }

  private static int width(String text) {
    return text.codePoints().map(TextTable::width).sum();
  }

  /** Terminals give accents no cell, and East Asian scripts and emoji two. */
  private static int width(int c) {
    int type = Character.getType(c);
    if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) {
      return 0;
    }
    boolean wide =
        (c >= 0x2e80 && c <= 0xa4cf)
            || (c >= 0xac00 && c <= 0xd7a3)
            || (c >= 0xff01 && c <= 0xff60)
            || (c >= 0x1f300 && c <= 0x3ffff);
    return wide ? 2 : 1;
  }
}
