package io.evenkeel.harness.internal.run;

import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A run's rows, for one thread at a time. */
public interface RowSupplier extends AutoCloseable {
  /** The fields in a row. */
  int width();

  /** The next row, or null at the end of a source that does not repeat. */
  @Nullable List<String> next(Duration elapsed);

  /** The keyed tuples in one pass; empty for a source without end. */
  OptionalLong events();

  /** The most keyed tuples that one row becomes. */
  int eventsPerRow();

  @Override
  void close();
}
