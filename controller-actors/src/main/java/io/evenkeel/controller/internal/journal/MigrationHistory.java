package io.evenkeel.controller.internal.journal;

import java.util.List;
import java.util.stream.Stream;

/** An operator's totals, and its latest migrations, oldest first. */
public record MigrationHistory(
    long commits, long aborts, long movedKeys, long movedBytes, List<MigrationRecord> latest) {

  static final MigrationHistory EMPTY = new MigrationHistory(0, 0, 0, 0, List.of());

  private static final int KEPT = 100;

  MigrationHistory with(MigrationRecord ended) {
    boolean committed = ended.abortCause() == null;
    return new MigrationHistory(
        commits + (committed ? 1 : 0),
        aborts + (committed ? 0 : 1),
        movedKeys + ended.keys(),
        movedBytes + ended.bytes(),
        Stream.concat(latest.stream().skip(Math.max(0, latest.size() + 1 - KEPT)), Stream.of(ended))
            .toList());
  }
}
