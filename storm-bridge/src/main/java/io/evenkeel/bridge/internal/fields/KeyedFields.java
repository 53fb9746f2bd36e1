package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a bolt's class that the user has named, and a way into and out of them. */
public final class KeyedFields {
  private final Field[] objects;
  private final Field[] primitives;
  private final List<Field> unnamed;
  private final FieldHandles handles;

  /**
   * Finds the fields.
   *
   * @throws IllegalArgumentException if a name is wrong; its message goes on from the bolt's name
   */
  public KeyedFields(Class<?> type, List<String> names) {
    List<Field> all = fieldsOf(type).toList();
    for (String name : names) {
      if (all.stream().noneMatch(field -> field.getName().equals(name))) {
        boolean shared = declaredIn(type).anyMatch(field -> field.getName().equals(name));
        throw new IllegalArgumentException(
            (shared
                        ? "cannot key the static field '%s', which all tasks of a worker share"
                        : "has no field '%s'")
                    .formatted(name)
                + ". "
                + describe(type));
      }
    }
    List<Field> named = all.stream().filter(field -> names.contains(field.getName())).toList();
    for (Field field : named) {
      if (type.isRecord() || !field.trySetAccessible()) {
        throw new IllegalArgumentException(
            "cannot key the field '%s', as Java lets nobody set it in %s"
                .formatted(field.getName(), field.getDeclaringClass().getName()));
      }
    }
    objects = named.stream().filter(field -> !field.getType().isPrimitive()).toArray(Field[]::new);
    primitives =
        named.stream().filter(field -> field.getType().isPrimitive()).toArray(Field[]::new);
    handles = new FieldHandles(objects, primitives);
    unnamed =
        all.stream()
            .filter(
                field ->
                    !named.contains(field)
                        && !field.getType().isPrimitive()
                        && field.trySetAccessible())
            .toList();
  }

  /** A sentence that lists the names to choose from. */
  public static String describe(Class<?> type) {
    return "The fields of %s are %s"
        .formatted(
            type.getName(),
            fieldsOf(type)
                .filter(field -> !field.isSynthetic())
                .map(Field::getName)
                .distinct()
                .toList());
  }

  /** The instance fields, inherited ones too, in an order that is the same in every JVM. */
  public static Stream<Field> fieldsOf(Class<?> type) {
    return declaredIn(type)
        .filter(field -> !Modifier.isStatic(field.getModifiers()))
        .sorted(Comparator.comparing(Field::getName));
  }

  public static @Nullable Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The other fields that hold objects. */
  List<Field> unnamed() {
    return unnamed;
  }

  int objectCount() {
    return objects.length;
  }

  /** Each keyed field, in the order of {@link #toArray}. */
  List<Field> all() {
    return Stream.concat(Stream.of(objects), Stream.of(primitives)).toList();
  }

  FieldValues newValues() {
    return new FieldValues(objects.length, primitives.length);
  }

  /** Puts a key's values into the bolt. */
  void load(FieldValues values, Object bolt) {
    handles.load(values, bolt);
  }

  /** Reads them back. */
  void save(Object bolt, FieldValues values) {
    handles.save(bolt, values);
    values.changed = true;
  }

  /** The objects, and then the primitives' bits. */
  @Nullable Object[] toArray(FieldValues values) {
    @Nullable Object[] array = new Object[objects.length + primitives.length];
    Arrays.setAll(
        array, i -> i < objects.length ? values.get(i) : (Object) values.bits[i - objects.length]);
    return array;
  }

  FieldValues fromArray(@Nullable Object[] array) {
    FieldValues values = newValues();
    for (int i = 0; i < objects.length; i++) {
      Object value = array[i];
      if (value != null && !objects[i].getType().isInstance(value)) {
        throw new IllegalStateException(
            "it has a %s for the field '%s', which is a %s"
                .formatted(
                    value.getClass().getName(),
                    objects[i].getName(),
                    objects[i].getType().getName()));
      }
      values.set(i, value);
    }
    Arrays.setAll(values.bits, i -> (Long) requireNonNull(array[objects.length + i]));
    return values;
  }

  private static Stream<Field> declaredIn(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
        .flatMap(level -> Stream.of(level.getDeclaredFields()));
  }
}
