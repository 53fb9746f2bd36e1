package io.evenkeel.protocol.internal.bytes;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads what a {@link ByteSink} wrote. Malformed input is an {@link IllegalArgumentException}. */
public final class ByteSource {
  private final byte[] bytes;
  private final ByteBuffer numbers;
  private int position;

  public ByteSource(byte[] bytes) {
    this.bytes = bytes;
    this.numbers = ByteBuffer.wrap(bytes);
  }

  public boolean hasMore() {
    return position < bytes.length;
  }

  int position() {
    return position;
  }

  public int readByte() {
    return bytes[advance(1)] & 0xff;
  }

  public int readCount() {
    long count = 0;
    for (int shift = 0; shift < 35; shift += 7) {
      int next = readByte();
      count |= (long) (next & 0x7f) << shift;
      if (next < 0x80 && count <= Integer.MAX_VALUE) {
        return (int) count;
      }
    }
    throw new IllegalArgumentException("a count is out of range at byte " + position);
  }

  /** A count of things that take a byte or more each, so that it is safe to allocate for it. */
  public int readLength() {
    int length = readCount();
    if (length > bytes.length - position) {
      throw new IllegalArgumentException("a length of " + length + " runs past the data's end");
    }
    return length;
  }

  public int readInt() {
    return numbers.getInt(advance(Integer.BYTES));
  }

  public long readLong() {
    return numbers.getLong(advance(Long.BYTES));
  }

  public float readFloat() {
    return Float.intBitsToFloat(readInt());
  }

  public byte[] readBlock() {
    int length = readLength();
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public void readBytes(byte[] target, int at, int length) {
    System.arraycopy(bytes, advance(length), target, at, length);
  }

  public void skip(int count) {
    advance(count);
  }

  public String readText() {
    char[] text = new char[readLength()];
    for (int i = 0; i < text.length; i++) {
      text[i] = (char) readCount();
    }
    return new String(text);
  }

  /** Passes so many bytes, and answers where they begin. */
  private int advance(int count) {
    if (count > bytes.length - position) {
      throw new IllegalArgumentException("the data ends early, after " + bytes.length + " bytes");
    }
    position += count;
    return position - count;
  }
}
