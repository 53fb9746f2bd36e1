package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.key.Key;
import org.jspecify.annotations.Nullable;

/**
 * One key's row. Writing a null value removes the row.
 *
 * @param ids what the key remembers for exactly once; a row written without any loses all it had
 * @param before in a write, the value that the store is known to have now, so that it need only
 *     take the difference
 */
@SuppressWarnings("ArrayRecordComponent")
public record StoredKey(
    Key key, byte @Nullable [] value, @Nullable StoredIds ids, byte @Nullable [] before) {
  public StoredKey(Key key, byte @Nullable [] value) {
    this(key, value, null, null);
  }

  public StoredKey(Key key, byte @Nullable [] value, @Nullable StoredIds ids) {
    this(key, value, ids, null);
  }

  public StoredKey replacing(byte @Nullable [] stored) {
    return new StoredKey(key, value, ids, stored);
  }
}
