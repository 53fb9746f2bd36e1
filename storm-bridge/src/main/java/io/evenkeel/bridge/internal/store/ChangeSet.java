package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One bucket's changes, added up by key. Their encoded form is what the log and the buckets' layers
 * hold: for each its bucket, and then after their length its key and its {@link KeyChange}.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each only wraps a key, to compare it by value.
final class ChangeSet {
  private final int bucket;
  private final Map<ByteBuffer, KeyChange> changes = new LinkedHashMap<>();

  ChangeSet(int bucket) {
    this.bucket = bucket;
  }

  static byte[] encode(List<StoredKey> rows) {
    ByteSink out = new ByteSink();
    for (StoredKey row : rows) {
      write(row.key().bucket(), row.key().toBytes(), KeyChange.of(row), out);
    }
    return out.toBytes();
  }

  int bucket() {
    return bucket;
  }

  /** Adds changes of its bucket that are later than all it has. */
  ChangeSet add(byte[] encoded) {
    ByteSource in = new ByteSource(encoded);
    while (in.hasMore()) {
      if (in.readCount() != bucket) {
        throw new IllegalArgumentException("bucket " + bucket + " has another's key");
      }
      in.readLength();
      changes.merge(ByteBuffer.wrap(in.readBlock()), KeyChange.read(in), KeyChange::then);
    }
    return this;
  }

  int keys() {
    return changes.size();
  }

  int removals() {
    return (int) changes.values().stream().filter(KeyChange::removes).count();
  }

  /** Leaves just the bucket's rows. The set must have all of its changes. */
  ChangeSet resolve() {
    changes.values().removeIf(KeyChange::removes);
    changes.values().forEach(KeyChange::resolve);
    return this;
  }

  /** The set must have all of the bucket's changes. */
  void forEachRow(Consumer<StoredKey> reader) {
    resolve();
    changes.forEach((key, change) -> reader.accept(change.toRow(Key.fromBytes(key.array()))));
  }

  byte[] toBytes() {
    ByteSink out = new ByteSink();
    changes.forEach((key, change) -> write(bucket, key.array(), change, out));
    return out.toBytes();
  }

  private static void write(int bucket, byte[] key, KeyChange change, ByteSink out) {
    ByteSink body = new ByteSink();
    body.writeBlock(key);
    change.write(body);
    out.writeCount(bucket);
    out.writeBlock(body.toBytes());
  }
}
