package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.FieldMerge;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Merges two sets of keyed values with the user's functions, field by field. */
final class FieldsMerge {
  private final KeyedFields fields;
  private final List<Field> all;
  private final Object bolt;
  private final TaskSetup setup;

  FieldsMerge(KeyedFields fields, Object bolt, TaskSetup setup) {
    this.fields = fields;
    this.all = fields.all();
    this.bolt = bolt;
    this.setup = setup;
  }

  /** The values pass through the bolt's fields, which box them and check their types. */
  void addTo(FieldValues whole, FieldValues part) {
    fields.load(part, bolt);
    List<@Nullable Object> added = new ArrayList<>(all.size());
    all.forEach(field -> added.add(KeyedFields.read(field, bolt)));
    fields.load(whole, bolt);
    for (int i = 0; i < all.size(); i++) {
      Object value = added.get(i);
      if (value != null) {
        add(all.get(i), value);
      }
    }
    fields.save(bolt, whole);
  }

  @SuppressWarnings("unchecked")
  private void add(Field field, Object value) {
    FieldMerge<Object> merge =
        (FieldMerge<Object>) requireNonNull(setup.options().merges().get(field.getName()));
    Object kept = KeyedFields.read(field, bolt);
    try {
      field.set(
          bolt, kept == null ? value : requireNonNull(merge.merge(kept, value), "it gave null"));
    } catch (IllegalAccessException | RuntimeException e) {
      throw new IllegalStateException(
          "The merge for the field '%s' of '%s', a %s, failed: %s"
              .formatted(field.getName(), setup.operator(), field.getType().getName(), e),
          e);
    }
  }
}
