package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import org.jspecify.annotations.Nullable;

/**
 * What a row holds. Times are in epoch milliseconds, since the next submission may have intervals
 * of another length.
 *
 * @param openMillis the start of the key's open interval
 * @param lastTupleMillis the start of the last interval that had a tuple for it
 * @param state null if the key is erased, and has a row only for its {@link StoredIds}
 */
@SuppressWarnings("ArrayRecordComponent")
public record StoredValue(long openMillis, long lastTupleMillis, byte @Nullable [] state) {
  /** In format 1 the state was never absent, and the default codec had its first format. */
  private static final int FORMAT = 2;

  public static StoredValue fromBytes(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    int format = in.readByte();
    if (format < 1 || format > FORMAT) {
      throw new IllegalArgumentException(
          "it has format %d, but this release reads up to %d".formatted(format, FORMAT));
    }
    return new StoredValue(in.readLong(), in.readLong(), in.hasMore() ? in.readBlock() : null);
  }

  /** Whether an earlier release wrote these bytes. */
  public static boolean isOutdated(byte[] bytes) {
    return bytes[0] < FORMAT;
  }

  public byte[] toBytes() {
    ByteSink out = new ByteSink();
    out.writeByte(FORMAT);
    out.writeLong(openMillis);
    out.writeLong(lastTupleMillis);
    if (state != null) {
      out.writeBlock(state);
    }
    return out.toBytes();
  }
}
