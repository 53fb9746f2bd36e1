package io.evenkeel.controller.internal.journal;

import java.util.List;
import java.util.stream.Stream;

/** An operator's totals, and its latest migrations, oldest first. */
public record History(
    long commits, long aborts, long movedKeys, long movedBytes, List<MigrationRecord> latest) {

  static final History EMPTY = new History(0, 0, 0, 0, List.of());

  private static final int KEPT = 100;

  History with(MigrationRecord ended) {
    boolean committed = ended.abortCause() == null;
    return new History(
        commits + (committed ? 1 : 0),
        aborts + (committed ? 0 : 1),
        movedKeys + ended.keys(),
        movedBytes + ended.bytes(),
        Stream.concat(latest.stream().skip(Math.max(0, latest.size() + 1 - KEPT)), Stream.of(ended))
            .toList());
  }
}
