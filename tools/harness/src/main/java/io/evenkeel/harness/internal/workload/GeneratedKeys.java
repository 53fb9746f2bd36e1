package io.evenkeel.harness.internal.workload;

import io.evenkeel.harness.internal.run.RowSupplier;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;

/** An endless source whose rows are one key each. */
public interface GeneratedKeys extends RowSupplier {
  String nextKey(Duration elapsed);

  /** These keys, with a share of them replaced by one. */
  default GeneratedKeys withHotKey(String key, double share, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return elapsed -> random.nextDouble() < share ? key : nextKey(elapsed);
  }

  @Override
  default int width() {
    return 1;
  }

  @Override
  default List<String> next(Duration elapsed) {
    return List.of(nextKey(elapsed));
  }

  @Override
  default OptionalLong events() {
    return OptionalLong.empty();
  }

  @Override
  default int eventsPerRow() {
    return 1;
  }

  @Override
  default void close() {}
}
