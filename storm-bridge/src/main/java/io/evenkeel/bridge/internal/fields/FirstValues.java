package io.evenkeel.bridge.internal.fields;

import com.esotericsoftware.kryo.util.Util;
import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.JdkWrappers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the keyed fields held after {@code prepare}. Each key starts with a copy. */
final class FirstValues {
  /** Making these anew is many times faster than decoding them. */
  private static final Map<Class<?>, IntFunction<Object>> EMPTY =
      Map.of(
          HashMap.class,
          HashMap::new,
          HashSet.class,
          HashSet::new,
          ArrayList.class,
          ArrayList::new,
          ConcurrentHashMap.class,
          ConcurrentHashMap::new);

  /** A key's map mostly has one entry, and a smaller table saves memory and cache misses. */
  private static final int KEY_CAPACITY = 2;

  private static final int SHARD_CAPACITY = 16;

  private final KeyedFields fields;
  private final StateCodec<@Nullable Object[]> codec;
  private final FieldValues first;
  private final byte[] encoded;
  private final byte[][] encodedEach;
  private final boolean plain;
  private final int capacity;

  /** Nothing else may use these values from now on. */
  FirstValues(
      KeyedFields fields,
      FieldValues first,
      StateCodec<@Nullable Object[]> codec,
      boolean sharded) {
    this.capacity = sharded ? SHARD_CAPACITY : KEY_CAPACITY;
    this.fields = fields;
    this.first = first;
    this.codec = codec;
    this.encodedEach = new byte[fields.objectCount()][];
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    boolean allPlain = true;
    for (int i = 0; i < encodedEach.length; i++) {
      Object value = first.get(i);
      encodedEach[i] = formOf(value);
      allPlain &=
          value == null
              || isImmutable(value)
              || (EMPTY.containsKey(value.getClass()) && sizeOf(value) == 0 && seen.add(value));
    }
    this.plain = allPlain;
    this.encoded = codec.encode(fields.toArray(first));
  }

  FieldValues copy() {
    if (!plain) {
      return fields.fromArray(codec.decode(encoded));
    }
    FieldValues copy = fields.newValues();
    for (int i = 0; i < encodedEach.length; i++) {
      Object value = first.get(i);
      IntFunction<Object> empty = value == null ? null : EMPTY.get(value.getClass());
      copy.set(i, empty == null ? value : empty.apply(capacity));
    }
    System.arraycopy(first.bits, 0, copy.bits, 0, first.bits.length);
    return copy;
  }

  /** Whether a fresh copy would do as well as these values. */
  boolean match(FieldValues values) {
    boolean same = Arrays.equals(first.bits, values.bits);
    for (int i = 0; same && i < encodedEach.length; i++) {
      same = matches(i, values.get(i));
    }
    return same;
  }

  /** Whether each keyed field began as an empty map or collection, with none of the user's code. */
  boolean allEmpty() {
    return Stream.of(fields.toArray(first))
        .allMatch(value -> value != null && sizeOf(JdkWrappers.unwrap(value)) == 0);
  }

  static boolean isImmutable(Object value) {
    return value instanceof String
        || value instanceof Enum
        || Util.isWrapperClass(value.getClass());
  }

  /** The size of a map or collection that is kept by the JDK's own code; else -1. */
  static int sizeOf(Object value) {
    if (!value.getClass().getName().startsWith("java.util.")) {
      return -1;
    }
    return value instanceof Map<?, ?> map
        ? map.size()
        : value instanceof Collection<?> items ? items.size() : -1;
  }

  /**
   * A map or collection that has been emptied keeps its capacity, which a round trip takes away.
   */
  private byte[] formOf(@Nullable Object value) {
    byte[] bytes = codec.encode(new @Nullable Object[] {value});
    boolean empty =
        value instanceof Map<?, ?> map
            ? map.isEmpty()
            : value instanceof Collection<?> items && items.isEmpty();
    return empty ? codec.encode(codec.decode(bytes)) : bytes;
  }

  private boolean matches(int index, @Nullable Object value) {
    Object original = first.get(index);
    if (original == null || value == null || isImmutable(original)) {
      return Objects.equals(original, value);
    }
    int size = sizeOf(value);
    if (value.getClass() != original.getClass() || size != sizeOf(original)) {
      return false;
    }
    try {
      return size == 0 || Arrays.equals(encodedEach[index], formOf(value));
    } catch (RuntimeException unlikeTheFirst) {
      return false;
    }
  }
}
