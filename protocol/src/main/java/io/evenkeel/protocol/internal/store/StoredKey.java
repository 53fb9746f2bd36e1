package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.key.Key;
import org.jspecify.annotations.Nullable;

/** One key's row. Writing a null value removes the row. */
@SuppressWarnings("ArrayRecordComponent")
public record StoredKey(Key key, byte @Nullable [] value) {}
