package io.evenkeel.bridge;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One key's state. It is valid only during the call that it is passed to: afterwards the key may
 * live on another task.
 *
 * <p>With a {@linkplain Balancing#window window}, a key has a value for each interval. {@link #get}
 * and {@link #set} then work on the current interval's, and {@link #window} shows them all.
 */
public interface KeyedState<S> {
  /**
   * The key, in one form for all the values that equal it: whole numbers as {@link Long}, other
   * numbers as {@link Double} where that is exact, and several fields as a {@link List}.
   */
  @Nullable Object key();

  /** The value, or null if there is none. It may be changed in place. */
  @Nullable S get();

  /** Replaces the value. Null removes it. */
  void set(@Nullable S value);

  /** The values of the window's intervals that have one, oldest first; else just {@link #get}. */
  List<S> window();

  /** Removes all of the key's state, that of earlier intervals too. */
  void clear();

  /**
   * Whether the key is split, so that other tasks execute some of its tuples and this is not all of
   * its state. That happens only in the {@code execute} of a {@link MergeableBolt}.
   */
  default boolean isPart() {
    return false;
  }

  /** The value, or {@code fallback} if there is none. */
  default S getOrDefault(S fallback) {
    S value = get();
    return value == null ? fallback : value;
  }

  /** The value, which is first created and set if there is none. */
  default S getOrCreate(Supplier<? extends S> create) {
    S value = get();
    if (value == null) {
      value = create.get();
      set(value);
    }
    return value;
  }
}
