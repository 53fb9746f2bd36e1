package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Shows a bolt's {@code cleanup} all of its task's state. That method often closes something too,
 * so it is called only once if the keys' values can be put together without loss.
 */
record FieldsCleanup(KeyedFields fields, FirstValues first) {
  void run(List<FieldValues> all, Consumer<FieldValues> cleanup) {
    FieldValues union = first.copy();
    if (all.isEmpty() || (first.allEmpty() && merges(all, union))) {
      cleanup.accept(union);
      return;
    }
    RuntimeException failure = null;
    for (FieldValues values : all) {
      try {
        cleanup.accept(values);
      } catch (RuntimeException e) {
        // The other keys may still get their turn before whatever throws.
        failure = failure == null ? e : failure;
      }
    }
    if (failure != null) {
      LoggerFactory.getLogger(FieldsCleanup.class)
          .error("A bolt's cleanup failed. It is called once for each key or shard", failure);
    }
  }

  private boolean merges(List<FieldValues> all, FieldValues union) {
    try {
      return all.stream().allMatch(values -> addTo(union, values));
    } catch (UnsupportedOperationException
        | IllegalStateException
        | ClassCastException takesNoMore) {
      return false;
    }
  }

  /** Says whether nothing was overwritten or dropped. */
  @SuppressWarnings("unchecked")
  private boolean addTo(FieldValues union, FieldValues values) {
    boolean whole = true;
    for (int i = 0; whole && i < fields.objectCount(); i++) {
      Object into = requireNonNull(union.get(i));
      Object part = values.get(i);
      if (part == null || part.getClass() != into.getClass()) {
        return false;
      }
      int expected = FirstValues.sizeOf(into) + FirstValues.sizeOf(part);
      if (into instanceof Map) {
        ((Map<Object, Object>) into).putAll((Map<?, ?>) part);
      } else {
        ((Collection<Object>) into).addAll((Collection<?>) part);
      }
      whole = FirstValues.sizeOf(into) == expected;
    }
    return whole;
  }
}
