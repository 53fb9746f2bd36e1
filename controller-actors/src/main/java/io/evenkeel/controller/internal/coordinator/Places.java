package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.CborMessage;
import java.util.List;

/**
 * The answers of {@link KeyLocations}. Nodes send them by class name, and a rolling upgrade mixes
 * two releases, so these records must keep their names and stay in this class.
 */
public final class Places {
  private Places() {}

  /** Where a key lives. It has a table entry if its task is not its home. */
  public record Place(String key, int task, int home, int bucket, long epoch)
      implements CborMessage {}

  /** Some of the table's {@code total} entries, from {@code offset} on. */
  public record Page(long epoch, int total, int offset, List<Place> entries)
      implements CborMessage {}
}
