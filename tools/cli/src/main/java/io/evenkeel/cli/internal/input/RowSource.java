package io.evenkeel.cli.internal.input;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One format's rows. */
interface RowSource {
  /** The next row that is not blank, or null at the end. */
  @Nullable RawRow next() throws IOException;

  boolean has(int column);

  /** What stands between cells. It hints at how numbers are written. */
  default char delimiter() {
    return ',';
  }

  /** Web servers log a size of 0 as a dash. */
  default boolean dashIsZero() {
    return false;
  }
}
