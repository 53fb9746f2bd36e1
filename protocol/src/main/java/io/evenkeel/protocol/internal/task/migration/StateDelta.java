package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A state's encoded form as its difference from an earlier one. A block that has not changed is
 * found at its old place, counted from the start or from the end, so one insertion costs little.
 *
 * <p>The store's {@code DifferenceFinder} finds smaller ones. This runs while keys are paused, so
 * it builds no index, and works in buffers that are used again.
 */
public final class StateDelta {
  static final int BLOCK_BYTES = 1024;

  private static final int SAME_FROM_START = 0;
  private static final int SAME_FROM_END = 1;
  private static final int CHANGED = 2;

  private StateDelta() {}

  public static void write(byte[] before, byte[] after, ByteSink out) {
    write(ByteBuffer.wrap(before), ByteBuffer.wrap(after), out);
  }

  /** Here and below, a buffer holds its bytes from 0 to its limit. */
  static void write(ByteBuffer before, ByteBuffer after, ByteSink out) {
    out.writeCount(after.limit());
    int shift = before.limit() - after.limit();
    for (int at = 0; at < after.limit(); at += BLOCK_BYTES) {
      int length = Math.min(BLOCK_BYTES, after.limit() - at);
      if (same(before, at, after, at, length)) {
        out.writeByte(SAME_FROM_START);
      } else if (same(before, at + shift, after, at, length)) {
        out.writeByte(SAME_FROM_END);
      } else {
        out.writeByte(CHANGED);
        out.writeBytes(after.array(), after.arrayOffset() + at, length);
      }
    }
  }

  public static byte[] read(byte[] before, ByteSource in) {
    byte[] after = new byte[in.readCount()];
    readBlocks(ByteBuffer.wrap(before), in, after, 0, after.length);
    return after;
  }

  /** The answer is valid as long as {@link StatePieces#joined} is. */
  static ByteBuffer read(StatePieces earlier, ByteSource in) {
    int size = in.readCount();
    ByteBuffer before = earlier.joinedWithRoom(size);
    int start = before.arrayOffset() + before.limit();
    readBlocks(before, in, before.array(), start, size);
    return ByteBuffer.wrap(before.array(), start, size);
  }

  private static void readBlocks(
      ByteBuffer before, ByteSource in, byte[] after, int start, int size) {
    int shift = before.limit() - size;
    for (int at = 0; at < size; at += BLOCK_BYTES) {
      int length = Math.min(BLOCK_BYTES, size - at);
      switch (in.readByte()) {
        case SAME_FROM_START -> before.get(at, after, start + at, length);
        case SAME_FROM_END -> before.get(at + shift, after, start + at, length);
        default -> in.readBytes(after, start + at, length);
      }
    }
  }

  private static boolean same(ByteBuffer before, int from, ByteBuffer after, int at, int length) {
    int old = before.arrayOffset() + from;
    int now = after.arrayOffset() + at;
    return from >= 0
        && from + length <= before.limit()
        && Arrays.equals(before.array(), old, old + length, after.array(), now, now + length);
  }
}
