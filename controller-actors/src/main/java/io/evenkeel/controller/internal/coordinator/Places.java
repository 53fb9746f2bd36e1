package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.CborMessage;
import java.util.List;
import java.util.Objects;

/**
 * The answers of {@link KeyLocations}. Nodes send them by class name, and a rolling upgrade mixes
 * two releases, so these records must keep their names and stay in this class.
 */
public final class Places {
  private Places() {}

  /**
   * Where a key lives. It has a table entry if its task is not its home.
   *
   * @param splitOver the tasks that take its tuples, if it is split; {@code task} is then its owner
   */
  public record Place(
      String key, int task, int home, int bucket, long epoch, List<Integer> splitOver)
      implements CborMessage {
    /** A node of an earlier release names no split. */
    public Place {
      splitOver = Objects.requireNonNullElse(splitOver, List.of());
    }
  }

  /** Some of the table's {@code total} entries, from {@code offset} on. */
  public record Page(long epoch, int total, int offset, List<Place> entries)
      implements CborMessage {}
}
