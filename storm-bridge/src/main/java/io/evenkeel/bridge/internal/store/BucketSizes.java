package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Buckets;

/**
 * How large each bucket's layers are. A bucket is due to be rewritten once its later layers
 * outweigh its first. So rewriting costs a fixed multiple of what is written, however much is
 * stored.
 */
final class BucketSizes {
  /** What a layer costs beyond its changes, which bounds how many a bucket gets. */
  private static final int LAYER_WEIGHT = 1024;

  /** A smaller bucket would be rewritten at every fold. */
  private static final int LEAST_BYTES = 8192;

  /** Buckets grow alike, so they are given this many limits, or all would be due at once. */
  private static final int TURNS = 16;

  private final int[] firstKeys = new int[Buckets.COUNT];
  private final int[] firstBytes = new int[Buckets.COUNT];
  private final int[] laterWeight = new int[Buckets.COUNT];

  BucketSizes(byte[] encoded) {
    ByteSource in = new ByteSource(encoded);
    for (int bucket = 0; in.hasMore(); bucket++) {
      firstKeys[bucket] = in.readCount();
      firstBytes[bucket] = in.readCount();
      laterWeight[bucket] = in.readCount();
    }
  }

  /** A removal weighs as a key's share of the limit, or a shrinking bucket would stay large. */
  void onAdded(int bucket, int bytes, int keys, int removals) {
    if (firstBytes[bucket] == 0 && laterWeight[bucket] == 0 && removals == 0) {
      onRewritten(bucket, bytes, keys);
    } else {
      long freed = removals * limit(bucket) / Math.max(1, firstKeys[bucket]);
      laterWeight[bucket] =
          (int) Math.min(Integer.MAX_VALUE, freed + laterWeight[bucket] + bytes + LAYER_WEIGHT);
    }
  }

  void onRewritten(int bucket, int bytes, int keys) {
    firstKeys[bucket] = keys;
    firstBytes[bucket] = bytes;
    laterWeight[bucket] = 0;
  }

  boolean isDue(int bucket) {
    return laterWeight[bucket] > limit(bucket);
  }

  byte[] toBytes() {
    ByteSink out = new ByteSink();
    for (int bucket = 0; bucket < Buckets.COUNT; bucket++) {
      out.writeCount(firstKeys[bucket]);
      out.writeCount(firstBytes[bucket]);
      out.writeCount(laterWeight[bucket]);
    }
    return out.toBytes();
  }

  private long limit(int bucket) {
    return (long) Math.max(LEAST_BYTES, firstBytes[bucket]) * (TURNS + bucket % TURNS) / TURNS;
  }
}
