package io.evenkeel.protocol.internal.bytes;

import java.util.Arrays;

/** A growing buffer. Fixed-size numbers are big-endian; counts are unsigned LEB128. */
public final class ByteSink {
  private byte[] bytes = new byte[64];
  private int size;

  public void writeByte(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
  }

  public void writeCount(int count) {
    int rest = count;
    while ((rest & ~0x7f) != 0) {
      writeByte(rest | 0x80);
      rest >>>= 7;
    }
    writeByte(rest);
  }

  public void writeInt(int value) {
    reserve(Integer.BYTES);
    for (int shift = 24; shift >= 0; shift -= 8) {
      bytes[size++] = (byte) (value >>> shift);
    }
  }

  public void writeLong(long value) {
    writeInt((int) (value >>> 32));
    writeInt((int) value);
  }

  public void writeFloat(float value) {
    writeInt(Float.floatToIntBits(value));
  }

  /** Writes the length, then the bytes. */
  public void writeBlock(byte[] block) {
    writeCount(block.length);
    writeBytes(block, 0, block.length);
  }

  public void writeBytes(byte[] source, int from, int length) {
    reserve(length);
    System.arraycopy(source, from, bytes, size, length);
    size += length;
  }

  /** Writes UTF-16 units, not UTF-8, which would merge strings that differ in a lone surrogate. */
  public void writeText(String text) {
    writeCount(text.length());
    for (int i = 0; i < text.length(); i++) {
      writeCount(text.charAt(i));
    }
  }

  public int size() {
    return size;
  }

  /**
   * A full buffer is not copied, as any further write replaces it. One large block leaves it full.
   */
  public byte[] toBytes() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
