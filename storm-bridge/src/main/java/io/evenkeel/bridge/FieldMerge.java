package io.evenkeel.bridge;

import java.io.Serializable;

/**
 * Merges two values of an ordinary bolt's keyed field, as {@link MergeableBolt#merge} does two
 * states.
 *
 * @param <T> the field's type, boxed if it is primitive
 */
@FunctionalInterface
public interface FieldMerge<T> extends Serializable {
  /** Neither value is null. It may change the first in place, and return that. */
  T merge(T a, T b);
}
