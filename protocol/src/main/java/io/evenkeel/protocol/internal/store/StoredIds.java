package io.evenkeel.protocol.internal.store;

import java.util.List;

/**
 * The tuple ids that a key remembers for exactly once. A hot key has megabytes of them, so only the
 * head is rewritten with its row. The rest are segments, each written once and removed once.
 *
 * @param firstKept a write removes the segments below this number
 * @param segments in a write, those that are new; from a read, all, in any order
 */
@SuppressWarnings("ArrayRecordComponent")
public record StoredIds(byte[] head, long firstKept, List<Segment> segments) {
  /** One that is written again replaces the one that had its number. */
  public record Segment(long number, byte[] bytes) {}

  /** As they were read. */
  public StoredIds(byte[] head, List<Segment> segments) {
    this(head, 0, segments);
  }
}
