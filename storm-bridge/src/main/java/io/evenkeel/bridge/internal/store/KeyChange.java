package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteDifference;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.bytes.DifferenceFinder;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What one or more writes did to a key. A later change can be added to an earlier one, and all of a
 * key's changes add up to its row.
 *
 * <pre>
 * flags  [value]  [difference  checksum]  [head  firstKept  count (number  segment)*]
 * </pre>
 */
final class KeyChange {
  private static final int NEW_VALUE = 1;
  private static final int HAS_VALUE = 2;
  private static final int NEW_IDS = 4;
  private static final int HAS_IDS = 8;
  private static final int HAS_DIFFERENCE = 16;

  /** Whether earlier changes no longer matter to the value. With no value, the key is removed. */
  private boolean newValue;

  private byte @Nullable [] value;

  /** Each a {@link ByteDifference} from the value before it. They are written as one. */
  private final List<byte[]> differences = new ArrayList<>();

  /** Of the value after the last difference, since a wrong base would else go unnoticed. */
  private int checksum;

  /** Whether earlier changes no longer matter to the ids. */
  private boolean newIds;

  private byte @Nullable [] idsHead;
  private long firstKept;
  private final TreeMap<Long, byte[]> segments = new TreeMap<>();

  private KeyChange() {}

  static KeyChange of(StoredKey row) {
    KeyChange change = new KeyChange();
    byte[] value = row.value();
    byte[] before = row.before();
    if (value == null || before == null || !change.takeDifference(before, value)) {
      change.newValue = true;
      change.value = value;
    }
    StoredIds ids = row.ids();
    if (value == null || ids == null) {
      change.newIds = true;
    } else {
      change.idsHead = ids.head();
      change.firstKept = ids.firstKept();
      ids.segments().forEach(segment -> change.segments.put(segment.number(), segment.bytes()));
    }
    return change;
  }

  static KeyChange read(ByteSource in) {
    KeyChange change = new KeyChange();
    int flags = in.readByte();
    change.newValue = (flags & NEW_VALUE) != 0;
    change.newIds = (flags & NEW_IDS) != 0;
    change.value = (flags & HAS_VALUE) != 0 ? in.readBlock() : null;
    if ((flags & HAS_DIFFERENCE) != 0) {
      change.differences.add(in.readBlock());
      change.checksum = in.readInt();
    }
    if ((flags & HAS_IDS) != 0) {
      change.idsHead = in.readBlock();
      change.firstKept = in.readLong();
      for (int left = in.readLength(); left > 0; left--) {
        change.segments.put(in.readLong(), in.readBlock());
      }
    }
    return change;
  }

  void write(ByteSink out) {
    out.writeByte(
        (newValue ? NEW_VALUE : 0)
            | (value != null ? HAS_VALUE : 0)
            | (newIds ? NEW_IDS : 0)
            | (idsHead != null ? HAS_IDS : 0)
            | (differences.isEmpty() ? 0 : HAS_DIFFERENCE));
    if (value != null) {
      out.writeBlock(value);
    }
    if (!differences.isEmpty()) {
      out.writeBlock(ByteDifference.join(differences));
      out.writeInt(checksum);
    }
    if (idsHead != null) {
      out.writeBlock(idsHead);
      out.writeLong(firstKept);
      out.writeCount(segments.size());
      segments.forEach(
          (number, bytes) -> {
            out.writeLong(number);
            out.writeBlock(bytes);
          });
    }
  }

  /** Adds a later change to this one. */
  KeyChange then(KeyChange later) {
    if (later.newValue) {
      newValue = true;
      value = later.value;
      differences.clear();
    }
    differences.addAll(later.differences);
    checksum = later.checksum;
    if (later.newIds) {
      newIds = true;
      segments.clear();
    }
    idsHead = later.idsHead;
    firstKept = later.firstKept;
    segments.putAll(later.segments);
    if (!segments.isEmpty()) {
      segments.headMap(firstKept).clear();
    }
    return this;
  }

  boolean removes() {
    return newValue && value == null && differences.isEmpty();
  }

  /**
   * Works the differences into the value. This must be the sum of all of the key's changes.
   *
   * @throws IllegalArgumentException if they do not lead to the value that was written
   */
  void resolve() {
    if (differences.isEmpty()) {
      return;
    } else if (value == null) {
      throw new IllegalArgumentException("a key has differences, but no value that they are from");
    }
    value = ByteDifference.apply(value, differences);
    if (checksumOf(value) != checksum) {
      throw new IllegalArgumentException("a key's differences do not lead to the value it had");
    }
    differences.clear();
  }

  /** The row, once this is {@linkplain #resolve resolved}. */
  StoredKey toRow(Key key) {
    if (idsHead == null) {
      return new StoredKey(key, value);
    }
    List<StoredIds.Segment> kept = new ArrayList<>();
    segments.forEach((number, bytes) -> kept.add(new StoredIds.Segment(number, bytes)));
    return new StoredKey(key, value, new StoredIds(idsHead, kept));
  }

  /** A difference is kept until its bucket is rewritten, so it must save at least half. */
  private boolean takeDifference(byte[] before, byte[] after) {
    byte[] difference = DifferenceFinder.between(before, after, after.length / 2);
    if (difference == null) {
      return false;
    }
    differences.add(difference);
    checksum = checksumOf(after);
    return true;
  }

  private static int checksumOf(byte[] bytes) {
    CRC32C sum = new CRC32C();
    sum.update(bytes);
    return (int) sum.getValue();
  }
}
