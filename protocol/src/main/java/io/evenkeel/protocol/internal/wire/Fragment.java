package io.evenkeel.protocol.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Piece {@code index} of the {@code count} that make one encoded message. */
@SuppressWarnings("ArrayRecordComponent")
public record Fragment(long message, int index, int count, byte[] bytes) {
  public static final int MAX_BYTES = 96 * 1024;
  static final int MAX_COUNT = 1024;

  public Fragment {
    if (index < 0 || index >= count || count > MAX_COUNT || bytes.length > MAX_BYTES) {
      throw new IllegalArgumentException(
          "a message may have " + MAX_COUNT + " fragments of " + MAX_BYTES + " bytes at most");
    }
  }

  /** Encodes a message and cuts it up. The number must be new among those from this source. */
  public static List<Fragment> cut(long number, Object message) {
    byte[] bytes = WireCodec.encode(message);
    int count = (bytes.length + MAX_BYTES - 1) / MAX_BYTES;
    List<Fragment> fragments = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      int from = index * MAX_BYTES;
      byte[] piece = Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + MAX_BYTES));
      fragments.add(new Fragment(number, index, count, piece));
    }
    return fragments;
  }
}
