package io.evenkeel.cli.internal.input;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Hands out rows, and can read ahead for one that settles how an ambiguous value is meant. */
final class RowLookahead {
  private static final long MAX_BYTES = 128 << 20;
  private static final int BYTES_PER_OBJECT = 48;

  private final RowSource source;
  private final InputOrigin origin;
  private final Deque<RawRow> ahead = new ArrayDeque<>();
  private boolean ended;

  RowLookahead(RowSource source, InputOrigin origin) {
    this.source = source;
    this.origin = origin;
  }

  @Nullable RawRow next() {
    return ahead.isEmpty() ? read() : ahead.poll();
  }

  /** The first verdict on a later cell of the column, within what memory allows. */
  <T> Optional<T> find(int column, Function<String, Optional<T>> verdict) {
    Iterator<RawRow> kept = List.copyOf(ahead).iterator();
    String previous = "";
    for (long bytes = 0; bytes < MAX_BYTES; ) {
      boolean fresh = !kept.hasNext();
      RawRow row = fresh ? read() : kept.next();
      if (row == null) {
        break;
      } else if (fresh) {
        ahead.add(row);
      }
      Optional<T> found =
          row.cells[column].equals(previous) ? Optional.empty() : verdict.apply(row.cells[column]);
      if (found.isPresent()) {
        return found;
      }
      previous = row.cells[column];
      bytes += BYTES_PER_OBJECT;
      for (String cell : row.cells) {
        bytes += BYTES_PER_OBJECT + cell.length();
      }
    }
    return Optional.empty();
  }

  private @Nullable RawRow read() {
    try {
      RawRow row = ended ? null : source.next();
      ended = row == null;
      return row;
    } catch (IOException e) {
      throw origin.unreadable(e);
    }
  }
}
