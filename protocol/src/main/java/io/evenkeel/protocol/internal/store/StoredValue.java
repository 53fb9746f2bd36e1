package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;

/**
 * What a row holds. Times are in epoch milliseconds, since the next submission may have intervals
 * of another length.
 *
 * @param openMillis the start of the key's open interval
 * @param lastTupleMillis the start of the last interval that had a tuple for it
 */
@SuppressWarnings("ArrayRecordComponent")
public record StoredValue(long openMillis, long lastTupleMillis, byte[] state) {
  /** The version of all that a store holds: its tables, keys and values. */
  public static final int FORMAT = 1;

  public static StoredValue fromBytes(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    int format = in.readByte();
    if (format != FORMAT) {
      throw new IllegalArgumentException(
          "it has format %d, but this release reads format %d".formatted(format, FORMAT));
    }
    return new StoredValue(in.readLong(), in.readLong(), in.readBlock());
  }

  public byte[] toBytes() {
    ByteSink out = new ByteSink();
    out.writeByte(FORMAT);
    out.writeLong(openMillis);
    out.writeLong(lastTupleMillis);
    out.writeBlock(state);
    return out.toBytes();
  }
}
