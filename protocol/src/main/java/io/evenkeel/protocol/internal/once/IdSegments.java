package io.evenkeel.protocol.internal.once;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;

/** The form of a segment: when it was last added to, and then its sightings, oldest first. */
final class IdSegments {
  static final byte[] EMPTY = new byte[Long.BYTES];

  private IdSegments() {}

  static byte[] append(byte[] segment, Sighting sighting, long millis) {
    ByteSink out = new ByteSink();
    sighting.write(out);
    return ByteBuffer.allocate(segment.length + out.size())
        .put(segment)
        .put(out.toBytes())
        .putLong(0, millis)
        .array();
  }

  static boolean isEmpty(byte[] segment) {
    return segment.length == EMPTY.length;
  }

  static long millisOf(byte[] segment) {
    return ByteBuffer.wrap(segment).getLong();
  }

  static void collect(byte[] segment, long id, List<Sighting> into) {
    for (ByteSource in = sightingsOf(segment); in.hasMore(); ) {
      if (in.readLong() == id) {
        into.add(Sighting.read(id, in.readBlock()));
      } else {
        in.skip(in.readCount());
      }
    }
  }

  static void forEachId(byte[] segment, LongConsumer action) {
    for (ByteSource in = sightingsOf(segment); in.hasMore(); in.skip(in.readCount())) {
      action.accept(in.readLong());
    }
  }

  private static ByteSource sightingsOf(byte[] segment) {
    ByteSource in = new ByteSource(segment);
    in.skip(EMPTY.length);
    return in;
  }
}
