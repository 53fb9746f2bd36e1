package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.Arrays;

/**
 * A state's encoded form as its difference from an earlier one. A block that has not changed is
 * found at its old place, counted from the start or from the end, so one insertion costs little.
 */
public final class StateDelta {
  static final int BLOCK_BYTES = 1024;

  private static final int SAME_FROM_START = 0;
  private static final int SAME_FROM_END = 1;
  private static final int CHANGED = 2;

  private StateDelta() {}

  public static void write(byte[] before, byte[] after, ByteSink out) {
    out.writeCount(after.length);
    int shift = before.length - after.length;
    for (int at = 0; at < after.length; at += BLOCK_BYTES) {
      int length = Math.min(BLOCK_BYTES, after.length - at);
      if (same(before, at, after, at, length)) {
        out.writeByte(SAME_FROM_START);
      } else if (same(before, at + shift, after, at, length)) {
        out.writeByte(SAME_FROM_END);
      } else {
        out.writeByte(CHANGED);
        out.writeBytes(after, at, length);
      }
    }
  }

  public static byte[] read(byte[] before, ByteSource in) {
    byte[] after = new byte[in.readCount()];
    int shift = before.length - after.length;
    for (int at = 0; at < after.length; at += BLOCK_BYTES) {
      int length = Math.min(BLOCK_BYTES, after.length - at);
      switch (in.readByte()) {
        case SAME_FROM_START -> System.arraycopy(before, at, after, at, length);
        case SAME_FROM_END -> System.arraycopy(before, at + shift, after, at, length);
        default -> in.readBytes(after, at, length);
      }
    }
    return after;
  }

  private static boolean same(byte[] before, int from, byte[] after, int at, int length) {
    return from >= 0
        && from + length <= before.length
        && Arrays.equals(before, from, from + length, after, at, at + length);
  }
}
