package io.evenkeel.protocol.internal.task.migration;

import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Encoded bytes in pieces of a packet's size. They are joined only for a moment, in a buffer that
 * is used again: for large state, fresh memory is most of what a move costs.
 */
record StatePieces(List<byte[]> pieces) {
  static final int PIECE_BYTES = 128 * 1024;

  /** Weak, so that a task keeps nothing between migrations. */
  private static final ThreadLocal<WeakReference<byte[]>> SPARE =
      ThreadLocal.withInitial(() -> new WeakReference<>(null));

  /** Copies the bytes. There is always one piece or more. */
  static StatePieces cut(ByteBuffer bytes) {
    List<byte[]> pieces = new ArrayList<>();
    byte[] array = bytes.array();
    int from = bytes.arrayOffset() + bytes.position();
    int end = from + bytes.remaining();
    do {
      pieces.add(Arrays.copyOfRange(array, from, from + Math.min(PIECE_BYTES, end - from)));
      from += PIECE_BYTES;
    } while (from < end);
    return new StatePieces(pieces);
  }

  int length() {
    return pieces.stream().mapToInt(piece -> piece.length).sum();
  }

  /** Valid until this thread joins others. */
  ByteBuffer joined() {
    return joinedWithRoom(0);
  }

  /** The same, with so many free bytes beyond the buffer's limit. */
  ByteBuffer joinedWithRoom(int room) {
    if (pieces.size() == 1 && room == 0) {
      return ByteBuffer.wrap(pieces.get(0));
    }
    int size = Math.addExact(length(), room);
    byte[] spare = SPARE.get().get();
    if (spare == null || spare.length < size) {
      spare = new byte[size];
      SPARE.set(new WeakReference<>(spare));
    }
    ByteBuffer whole = ByteBuffer.wrap(spare);
    pieces.forEach(whole::put);
    return whole.flip();
  }
}
