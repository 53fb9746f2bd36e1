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
    try {
      for (int i = 0; i < objects.length; i++) {
        objects[i].set(bolt, values.get(i));
      }
      for (int i = 0; i < primitives.length; i++) {
        setBits(primitives[i], bolt, values.bits[i]);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Reads them back. */
  @SuppressWarnings("ReferenceEquality")
  void save(Object bolt, FieldValues values) {
    try {
      for (int i = 0; i < objects.length; i++) {
        Object value = objects[i].get(bolt);
        // A needless write to an old object still makes work for the garbage collector.
        if (value != values.get(i)) {
          values.set(i, value);
        }
      }
      for (int i = 0; i < primitives.length; i++) {
        values.bits[i] = getBits(primitives[i], bolt);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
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
      values.set(i, array[i]);
    }
    Arrays.setAll(values.bits, i -> (Long) requireNonNull(array[objects.length + i]));
    return values;
  }

  private static Stream<Field> declaredIn(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
        .flatMap(level -> Stream.of(level.getDeclaredFields()));
  }

  private static long getBits(Field field, Object bolt) throws IllegalAccessException {
    Class<?> type = field.getType();
    if (type == double.class || type == float.class) {
      return Double.doubleToRawLongBits(field.getDouble(bolt));
    }
    if (type == boolean.class) {
      return field.getBoolean(bolt) ? 1 : 0;
    }
    return field.getLong(bolt);
  }

  private static void setBits(Field field, Object bolt, long bits) throws IllegalAccessException {
    Class<?> type = field.getType();
    if (type == long.class) {
      field.setLong(bolt, bits);
    } else if (type == int.class) {
      field.setInt(bolt, (int) bits);
    } else if (type == double.class) {
      field.setDouble(bolt, Double.longBitsToDouble(bits));
    } else if (type == float.class) {
      field.setFloat(bolt, (float) Double.longBitsToDouble(bits));
    } else if (type == boolean.class) {
      field.setBoolean(bolt, bits != 0);
    } else if (type == char.class) {
      field.setChar(bolt, (char) bits);
    } else if (type == short.class) {
      field.setShort(bolt, (short) bits);
    } else {
      field.setByte(bolt, (byte) bits);
    }
  }
}
