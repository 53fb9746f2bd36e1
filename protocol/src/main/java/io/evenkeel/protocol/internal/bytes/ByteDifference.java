package io.evenkeel.protocol.internal.bytes;

import java.util.Arrays;
import java.util.List;

/**
 * How a value is made from an earlier one: new bytes, and copies from anywhere in the old. It is
 * stored, so its form never changes. All numbers are counts.
 *
 * <pre>
 * (new bytes as a block   the copy's length   its start less the last copy's end, zigzagged)*
 * </pre>
 *
 * <p>A difference that does not fit is an {@link IllegalArgumentException}.
 */
public final class ByteDifference {
  private final byte[] encoded;

  /** For each piece, where it ends in the value. Even pieces are new bytes, and odd ones copies. */
  private int[] ends = new int[8];

  /** For each piece, where it starts in {@link #encoded} or in the earlier value. */
  private int[] sources = new int[8];

  private int pieces;

  private interface Range {
    void accept(int from, int length);
  }

  private ByteDifference(byte[] encoded) {
    this.encoded = encoded;
    ByteSource in = new ByteSource(encoded);
    for (long copied = 0; in.hasMore(); ) {
      int fresh = in.readLength();
      add(in.position(), fresh);
      in.skip(fresh);
      int length = in.readCount();
      int zigzag = in.readCount();
      long from = copied + ((zigzag >>> 1) ^ -(zigzag & 1));
      add(from, length);
      copied = from + length;
    }
  }

  /**
   * The value after these differences, oldest first. They are joined beforehand, so that thousands
   * of small ones do not each cost a copy of a large value.
   */
  public static byte[] apply(byte[] before, List<byte[]> differences) {
    ByteDifference all = new ByteDifference(join(differences));
    ByteSink after = new ByteSink();
    all.slice(
        0,
        all.length(),
        (from, length) -> after.writeBytes(all.encoded, from, length),
        (from, length) -> {
          require(length <= before.length - from);
          after.writeBytes(before, from, length);
        });
    return after.toBytes();
  }

  /** One difference that does what these do, oldest first. There must be some. */
  public static byte[] join(List<byte[]> differences) {
    int half = differences.size() / 2;
    if (half == 0) {
      return differences.get(0);
    }
    ByteDifference first = new ByteDifference(join(differences.subList(0, half)));
    ByteDifference second = new ByteDifference(join(differences.subList(half, differences.size())));
    Writer out = new Writer();
    Range firstBytes = (from, length) -> out.add(first.encoded, from, length);
    Range firstCopy = out::copy;
    second.slice(
        0,
        second.length(),
        (from, length) -> out.add(second.encoded, from, length),
        (from, length) -> first.slice(from, length, firstBytes, firstCopy));
    return out.toBytes();
  }

  /** Tells what this part of the value is made of, in order. */
  private void slice(int from, int length, Range fresh, Range copy) {
    require(length <= length() - from);
    int found = Arrays.binarySearch(ends, 0, pieces, from);
    int at = from;
    for (int piece = found < 0 ? -found - 1 : found; at < from + length; piece++) {
      int end = Math.min(ends[piece], from + length);
      if (end > at) {
        (piece % 2 == 0 ? fresh : copy).accept(sources[piece] + at - startOf(piece), end - at);
        at = end;
      }
    }
  }

  private void add(long source, int length) {
    require(source >= 0 && Math.max(source, length()) + length <= Integer.MAX_VALUE);
    if (pieces == ends.length) {
      ends = Arrays.copyOf(ends, 2 * pieces);
      sources = Arrays.copyOf(sources, 2 * pieces);
    }
    ends[pieces] = length() + length;
    sources[pieces++] = (int) source;
  }

  private int startOf(int piece) {
    return piece == 0 ? 0 : ends[piece - 1];
  }

  private int length() {
    return startOf(pieces);
  }

  private static void require(boolean fits) {
    if (!fits) {
      throw new IllegalArgumentException("a difference does not fit the value that it is from");
    }
  }

  /** Takes a value's pieces in order, and merges those that continue each other. */
  static final class Writer {
    private final ByteSink out = new ByteSink();
    private ByteSink fresh = new ByteSink();
    private int copyFrom;
    private int copyLength;
    private int copied;

    void add(byte[] bytes, int from, int length) {
      if (length > 0 && copyLength > 0) {
        flush();
      }
      fresh.writeBytes(bytes, from, length);
    }

    void copy(int from, int length) {
      if (copyLength > 0 && from != copyFrom + copyLength) {
        flush();
      }
      copyFrom = from - copyLength;
      copyLength += length;
    }

    /** But for the last few bytes. */
    int size() {
      return out.size() + fresh.size();
    }

    byte[] toBytes() {
      flush();
      return out.toBytes();
    }

    private void flush() {
      int offset = copyFrom - copied;
      out.writeBlock(fresh.toBytes());
      out.writeCount(copyLength);
      out.writeCount((offset << 1) ^ (offset >> 31));
      copied = copyFrom + copyLength;
      fresh = new ByteSink();
      copyFrom = copied;
      copyLength = 0;
    }
  }
}
