package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.KryoException;
import java.util.IdentityHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps track of what could not be built while fields were read that their classes have lost. That
 * is harmless, unless a field which is still there shares it.
 */
final class RemovedFields {
  /** Each with the reason. */
  private final IdentityHashMap<Object, String> unbuilt = new IdentityHashMap<>();

  /** What the objects of missing classes hold, to show it. */
  private final IdentityHashMap<Object, Object> contents = new IdentityHashMap<>();

  private int depth;

  /** The likely cause of a failure that follows. */
  private @Nullable String lastGone;

  /** Reads what no class has a place for. */
  @Nullable Object skip(Supplier<@Nullable Object> reader) {
    depth++;
    try {
      return reader.get();
    } finally {
      depth--;
    }
  }

  /** Throws the failure, unless the object is in a removed field. */
  void onUnbuilt(Object value, RuntimeException failure) {
    if (depth == 0) {
      throw failure;
    }
    unbuilt.putIfAbsent(
        value, failure.getMessage() + (lastGone == null ? "" : ", and " + lastGone));
  }

  /** Builds an object from what has been read, or else a placeholder. */
  @Nullable Object build(Supplier<@Nullable Object> builder) {
    try {
      return builder.get();
    } catch (RuntimeException e) {
      Object placeholder = new Object();
      onUnbuilt(placeholder, e);
      return placeholder;
    }
  }

  void onRead(Object value) {
    Class<?> type = value instanceof Class<?> named ? named : value.getClass();
    if (MissingClasses.isStandIn(type) && !unbuilt.containsKey(value)) {
      String gone = "the class " + type.getTypeName() + " is gone";
      lastGone = null;
      onUnbuilt(value, new KryoException(gone));
      lastGone = gone;
    }
  }

  void setContents(Object standIn, Object parts) {
    contents.put(standIn, parts);
  }

  @Nullable Object contentsOf(Object standIn) {
    return contents.get(standIn);
  }

  boolean anyUnbuilt() {
    return !unbuilt.isEmpty();
  }

  /** Why the object is incomplete, if it is. */
  @Nullable String flawOf(Object value) {
    return unbuilt.get(value);
  }

  void clear() {
    if (anyUnbuilt()) {
      unbuilt.clear();
      contents.clear();
      lastGone = null;
    }
  }
}
