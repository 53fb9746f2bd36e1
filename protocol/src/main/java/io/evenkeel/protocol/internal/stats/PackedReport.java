package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.List;

/**
 * A report's lists as bytes. Vectors and buckets take floats, to which a {@link TaskSummary} has
 * rounded them already, so that a report arrives equal to the one sent.
 */
public record PackedReport(List<KeyLoad> named, List<KeyVector> vectors, List<BucketLoad> buckets) {
  /** Upper bounds for a running operator, which has at most 4,096 tasks and buckets. */
  static final int BYTES_BESIDE_NAME = 2 + 2 + 8 + 8;

  static final int BYTES_PER_VECTOR = 2 + 1 + 2 + 4 + 4 + 3;
  static final int BYTES_PER_BUCKET = 1 + 4 + 4;

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static PackedReport fromBytes(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    List<KeyLoad> named = new ArrayList<>();
    for (int left = in.readLength(); left > 0; left--) {
      named.add(
          new KeyLoad(
              Key.read(in),
              in.readCount(),
              in.readCount(),
              Double.longBitsToDouble(in.readLong()),
              Double.longBitsToDouble(in.readLong())));
    }
    List<KeyVector> vectors = new ArrayList<>();
    for (int left = in.readLength(); left > 0; left--) {
      int task = in.readCount();
      vectors.add(
          new KeyVector(
              in.readCount() ^ task,
              task,
              in.readCount(),
              in.readFloat(),
              in.readFloat(),
              in.readCount()));
    }
    List<BucketLoad> buckets = new ArrayList<>();
    int bucket = 0;
    for (int left = in.readLength(); left > 0; left--) {
      bucket ^= in.readCount();
      buckets.add(new BucketLoad(bucket, in.readFloat(), in.readFloat()));
    }
    return new PackedReport(named, vectors, buckets);
  }

  @JsonValue
  public byte[] toBytes() {
    ByteSink out = new ByteSink();
    out.writeCount(named.size());
    for (KeyLoad load : named) {
      load.key().write(out);
      out.writeCount(load.bucket());
      out.writeCount(load.home());
      out.writeLong(Double.doubleToLongBits(load.cost()));
      out.writeLong(Double.doubleToLongBits(load.state()));
    }
    out.writeCount(vectors.size());
    for (KeyVector vector : vectors) {
      out.writeCount(vector.task());
      out.writeCount(vector.next() ^ vector.task());
      out.writeCount(vector.home());
      out.writeFloat((float) vector.cost());
      out.writeFloat((float) vector.state());
      out.writeCount(vector.count());
    }
    out.writeCount(buckets.size());
    int previous = 0;
    for (BucketLoad load : buckets) {
      // Neighbours differ in their low bits, and unlike a difference this is never negative.
      out.writeCount(load.bucket() ^ previous);
      out.writeFloat((float) load.cost());
      out.writeFloat((float) load.state());
      previous = load.bucket();
    }
    return out.toBytes();
  }
}
