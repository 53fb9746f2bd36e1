package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * Changes, added up by key. Their encoded form is what the log and the buckets' layers hold: for
 * each its bucket, its key, and its {@link KeyChange}, the last two after their lengths.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each only wraps a key, to compare it by value.
final class ChangeSet {
  private final Map<Integer, Map<ByteBuffer, KeyChange>> buckets = new HashMap<>();

  static byte[] encode(List<StoredKey> rows) {
    ByteSink out = new ByteSink();
    for (StoredKey row : rows) {
      write(row.key().bucket(), row.key().toBytes(), KeyChange.of(row), out);
    }
    return out.toBytes();
  }

  /** Adds changes that are later than all it has, and skips those of unwanted buckets. */
  void add(byte[] encoded, IntPredicate wanted) {
    ByteSource in = new ByteSource(encoded);
    while (in.hasMore()) {
      int bucket = in.readCount();
      if (wanted.test(bucket)) {
        ByteBuffer key = ByteBuffer.wrap(in.readBlock());
        in.readLength();
        of(bucket).merge(key, KeyChange.read(in), KeyChange::then);
      } else {
        in.skip(in.readLength());
        in.skip(in.readLength());
      }
    }
  }

  void add(byte[] encoded) {
    add(encoded, bucket -> true);
  }

  /** Takes over one bucket of a later set. */
  void takeFrom(ChangeSet later, int bucket) {
    later.of(bucket).forEach((key, change) -> of(bucket).merge(key, change, KeyChange::then));
    later.buckets.remove(bucket);
  }

  List<Integer> buckets() {
    return buckets.keySet().stream().sorted().toList();
  }

  int keys(int bucket) {
    return of(bucket).size();
  }

  int removals(int bucket) {
    return (int) of(bucket).values().stream().filter(KeyChange::removes).count();
  }

  /** Leaves just the bucket's rows. The set must have all of its changes. */
  void resolve(int bucket) {
    of(bucket).values().removeIf(KeyChange::removes);
    of(bucket).values().forEach(KeyChange::resolve);
  }

  /** The set must have all of the bucket's changes. */
  List<StoredKey> rows(int bucket) {
    resolve(bucket);
    List<StoredKey> rows = new ArrayList<>();
    of(bucket).forEach((key, change) -> rows.add(change.toRow(Key.fromBytes(key.array()))));
    return rows;
  }

  byte[] encode(int bucket) {
    ByteSink out = new ByteSink();
    of(bucket).forEach((key, change) -> write(bucket, key.array(), change, out));
    return out.toBytes();
  }

  private Map<ByteBuffer, KeyChange> of(int bucket) {
    return buckets.computeIfAbsent(bucket, first -> new LinkedHashMap<>());
  }

  private static void write(int bucket, byte[] key, KeyChange change, ByteSink out) {
    ByteSink body = new ByteSink();
    change.write(body);
    out.writeCount(bucket);
    out.writeBlock(key);
    out.writeBlock(body.toBytes());
  }
}
