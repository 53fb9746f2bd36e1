package io.evenkeel.protocol.internal.once;

import java.util.Arrays;
import java.util.List;

/**
 * Tells which of a key's segments may have an id, in one long for each id: its high half, and the
 * segment's number. Nothing is ever removed. The log builds a new index when this one is full.
 */
final class SegmentIndex {
  private static final long NUMBER_BITS = 0xffff_ffffL;
  private static final long[] NONE = {};

  private final long[] slots;

  /** Numbers count from the one before the first, so that no slot in use is 0. */
  private final long base;

  private int size;

  /** Takes these segments, and leaves room for at least half as many ids again. */
  SegmentIndex(long firstNumber, List<byte[]> segments) {
    int[] ids = {1};
    segments.forEach(segment -> IdSegments.forEachId(segment, id -> ids[0]++));
    slots = new long[Integer.highestOneBit(ids[0]) * 4];
    base = firstNumber - 1;
    for (int i = 0; i < segments.size(); i++) {
      add(firstNumber + i, segments.get(i));
    }
  }

  boolean hasRoomFor(byte[] segment) {
    // A sighting takes more than two longs.
    return size + segment.length / (2 * Long.BYTES) < slots.length - slots.length / 4;
  }

  /** Whether most of what it holds is of segments that are gone. */
  boolean outdated(long firstNumber, int segments) {
    return firstNumber - base > 2L * segments;
  }

  void add(long number, byte[] segment) {
    IdSegments.forEachId(segment, id -> put(id, (id & ~NUMBER_BITS) | (number - base)));
  }

  /** The numbers, in rising order. */
  long[] candidates(long id) {
    long[] found = NONE;
    for (int at = slotOf(id); slots[at] != 0; at = slotOf(at + 1L)) {
      if (((slots[at] ^ id) & ~NUMBER_BITS) == 0) {
        found = Arrays.copyOf(found, found.length + 1);
        found[found.length - 1] = base + (slots[at] & NUMBER_BITS);
      }
    }
    return found.length < 2 ? found : Arrays.stream(found).sorted().distinct().toArray();
  }

  private void put(long id, long entry) {
    int at = slotOf(id);
    while (slots[at] != 0 && slots[at] != entry) {
      at = slotOf(at + 1L);
    }
    size += slots[at] == 0 ? 1 : 0;
    slots[at] = entry;
  }

  private int slotOf(long hash) {
    return (int) hash & (slots.length - 1);
  }
}
