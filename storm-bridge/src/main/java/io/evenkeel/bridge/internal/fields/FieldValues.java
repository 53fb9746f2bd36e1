package io.evenkeel.bridge.internal.fields;

import org.jspecify.annotations.Nullable;

/** What one key or shard has in the keyed fields. Primitives are kept as bits, to spare boxing. */
final class FieldValues {
  private static final Object[] NO_OBJECTS = {};
  private static final long[] NO_BITS = {};

  /** The timer has run for this key up to here. */
  long timedMillis;

  /** Whether they may have changed since they were last compared with the first values. */
  boolean changed;

  final long[] bits;

  /** Most bolts name one field, and a tuple then has one cache miss less. */
  private @Nullable Object first;

  private final @Nullable Object[] others;

  FieldValues(int objects, int primitives) {
    others = objects > 1 ? new Object[objects - 1] : NO_OBJECTS;
    bits = primitives > 0 ? new long[primitives] : NO_BITS;
  }

  @Nullable Object get(int index) {
    return index == 0 ? first : others[index - 1];
  }

  @SuppressWarnings("ReferenceEquality")
  void set(int index, @Nullable Object value) {
    // A needless write to an old object still makes work for the garbage collector.
    if (value == get(index)) {
      return;
    }
    if (index == 0) {
      first = value;
    } else {
      others[index - 1] = value;
    }
  }

  long getLong(int index) {
    return bits[index];
  }

  void setLong(int index, long value) {
    bits[index] = value;
  }

  double getDouble(int index) {
    return Double.longBitsToDouble(bits[index]);
  }

  void setDouble(int index, double value) {
    bits[index] = Double.doubleToRawLongBits(value);
  }
}
