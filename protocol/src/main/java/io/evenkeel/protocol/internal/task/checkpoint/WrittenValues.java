package io.evenkeel.protocol.internal.task.checkpoint;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a task last wrote for its large keys, so that the store need only take what has changed. The
 * keys that were written longest ago make room, and the collector may take any: such a key is then
 * written whole once more.
 */
final class WrittenValues {
  /** A smaller value costs less to write than to keep and compare. */
  private static final int LEAST_BYTES = 2048;

  private static final long MAX_TOTAL_BYTES = 16 << 20;

  private final Map<Key, Copy> copies = new LinkedHashMap<>();
  private long totalBytes;

  private record Copy(SoftReference<byte[]> value, int length) {}

  /** Notes a row that is about to be written, and answers it with the value that it replaces. */
  StoredKey exchange(StoredKey row) {
    byte[] before = forget(row.key());
    byte[] value = row.value();
    if (value == null || value.length <= LEAST_BYTES) {
      return row;
    }
    copies.put(row.key(), new Copy(new SoftReference<>(value), value.length));
    totalBytes += value.length;
    return row.replacing(before);
  }

  /**
   * Makes room after a checkpoint, so that its keys do not push each other out before their turn.
   */
  void trim() {
    while (totalBytes > MAX_TOTAL_BYTES && copies.size() > 1) {
      forget(copies.keySet().iterator().next());
    }
  }

  /** Must be called before another task may write the key. Answers its value, if that was kept. */
  byte @Nullable [] forget(Key key) {
    Copy copy = copies.remove(key);
    if (copy == null) {
      return null;
    }
    totalBytes -= copy.length();
    return copy.value().get();
  }

  void clear() {
    copies.clear();
    totalBytes = 0;
  }
}
