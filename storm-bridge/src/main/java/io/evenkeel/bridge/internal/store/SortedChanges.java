package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * The log's changes by bucket. They stay encoded, which takes a tenth of the memory for small ones.
 */
final class SortedChanges {
  private final Map<Integer, ByteSink> buckets = new HashMap<>();

  /** Adds changes that are later than all it has, and skips those of unwanted buckets. */
  void add(byte[] encoded, IntPredicate wanted) {
    ByteSource in = new ByteSource(encoded);
    while (in.hasMore()) {
      int bucket = in.readCount();
      if (wanted.test(bucket)) {
        ByteSink out = buckets.computeIfAbsent(bucket, first -> new ByteSink());
        out.writeCount(bucket);
        out.writeBlock(in.readBlock());
      } else {
        in.skip(in.readLength());
      }
    }
  }

  /** Hands a bucket's changes over, in their order; none is an empty array. */
  byte[] take(int bucket) {
    ByteSink changes = buckets.remove(bucket);
    return changes == null ? new byte[0] : changes.toBytes();
  }
}
