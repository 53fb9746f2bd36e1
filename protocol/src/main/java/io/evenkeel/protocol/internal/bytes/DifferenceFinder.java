package io.evenkeel.protocol.internal.bytes;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds a {@link ByteDifference}. After a change it first looks whether the old value simply goes
 * on. Else it looks the next bytes up in an index of the old value, since an insertion into a map
 * or a step of a window moves all that follows.
 */
public final class DifferenceFinder {
  /** The index has one of the old value's places in so many, so a search tries as many in a row. */
  private static final int STRIDE = 32;

  private static final int HASHED_BYTES = 2 * Long.BYTES;

  /** No better match is sought than one of this length. */
  private static final int GOOD_LENGTH = 128;

  /** A number of variable length that changes may move what follows by a byte. */
  private static final int[] SLIPS = {0, 1, -1};

  private final byte[] before;
  private final byte[] after;
  private final ByteBuffer beforeWords;
  private final ByteBuffer afterWords;

  /** Places in the old value, by the hash of their bytes. It is made when first needed. */
  private int @Nullable [] index;

  /** The new value's bytes up to the end are those of the old one, so much further on. */
  private record Match(int start, int end, int shift) {
    boolean good() {
      return end - start >= GOOD_LENGTH;
    }
  }

  private DifferenceFinder(byte[] before, byte[] after) {
    this.before = before;
    this.after = after;
    this.beforeWords = ByteBuffer.wrap(before).order(ByteOrder.LITTLE_ENDIAN);
    this.afterWords = ByteBuffer.wrap(after).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Null if it finds none within so many bytes. */
  public static byte @Nullable [] between(byte[] before, byte[] after, int maxBytes) {
    return new DifferenceFinder(before, after).find(maxBytes);
  }

  private byte @Nullable [] find(int maxBytes) {
    ByteDifference.Writer out = new ByteDifference.Writer();
    int written = 0;
    int shift = 0;
    for (int at = 0; at < after.length; ) {
      if (out.size() + at - written > maxBytes) {
        return null;
      }
      Match match = bestNear(at, shift);
      if (match == null) {
        at += STRIDE;
        continue;
      }
      shift = match.shift();
      int start = match.start();
      while (start > written
          && start + shift > 0
          && after[start - 1] == before[start + shift - 1]) {
        start--;
      }
      out.add(after, written, start - written);
      out.copy(start + shift, match.end() - start);
      written = match.end();
      at = written;
    }
    out.add(after, written, after.length - written);
    byte[] difference = out.toBytes();
    return difference.length > maxBytes ? null : difference;
  }

  /** Of the matches that start within a stride from here, the one that reaches furthest. */
  private @Nullable Match bestNear(int from, int shift) {
    Match best = null;
    int to = Math.min(from + STRIDE, after.length - HASHED_BYTES + 1);
    for (int at = from; at < to && best == null; at++) {
      for (int i = 0; i < SLIPS.length && best == null; i++) {
        best = matchAt(at, at + shift + SLIPS[i]);
      }
    }
    for (int at = from; at < to && (best == null || !best.good()); at++) {
      int[] places = index();
      Match other = matchAt(at, places[slotOf(afterWords, at, places.length)]);
      if (other != null && (best == null || other.end() > best.end() + Long.BYTES)) {
        best = other;
      }
    }
    return best;
  }

  private @Nullable Match matchAt(int at, int old) {
    if (old < 0
        || old > before.length - Long.BYTES
        || beforeWords.getLong(old) != afterWords.getLong(at)) {
      return null;
    }
    int length = Arrays.mismatch(before, old, before.length, after, at, after.length);
    return new Match(at, length < 0 ? after.length : at + length, old - at);
  }

  private int[] index() {
    if (index == null) {
      index = new int[4 * Integer.highestOneBit(1 + before.length / STRIDE)];
      // Backwards, so that a run of like bytes is found at its start.
      for (int at = before.length - HASHED_BYTES; at >= 0; at -= STRIDE) {
        index[slotOf(beforeWords, at, index.length)] = at;
      }
    }
    return index;
  }

  private static int slotOf(ByteBuffer words, int at, int slots) {
    long hash = words.getLong(at) * 0x9e3779b97f4a7c15L;
    hash = (Long.rotateLeft(hash, 31) + words.getLong(at + Long.BYTES)) * 0xc2b2ae3d27d4eb4fL;
    return (int) (hash >>> (Long.numberOfLeadingZeros(slots) + 1));
  }
}
