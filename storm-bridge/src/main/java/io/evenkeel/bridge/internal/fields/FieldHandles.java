package io.evenkeel.bridge.internal.fields;

import static java.lang.invoke.MethodHandles.explicitCastArguments;
import static java.lang.invoke.MethodHandles.filterArguments;
import static java.lang.invoke.MethodHandles.foldArguments;
import static java.lang.invoke.MethodHandles.insertArguments;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;

/**
 * Copies values into and out of a bolt's fields, twice for each tuple. Each direction is one method
 * handle for all fields, which the JIT compiles to plain loads and stores. Reflection would check
 * types and access every time, and fence each write to a final field.
 */
final class FieldHandles {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final MethodType COPY = methodType(void.class, FieldValues.class, Object.class);

  private MethodHandle load = MethodHandles.empty(COPY);
  private MethodHandle save = MethodHandles.empty(COPY);

  /** The fields are accessible, and in the order of a key's values. */
  FieldHandles(Field[] objects, Field[] primitives) {
    try {
      for (int i = 0; i < objects.length; i++) {
        add(objects[i], accessor("get", i, Object.class), mutator("set", i, Object.class));
      }
      for (int i = 0; i < primitives.length; i++) {
        Class<?> type = primitives[i].getType();
        // Any other primitive survives a cast to long and back.
        if (type == double.class || type == float.class) {
          add(
              primitives[i],
              accessor("getDouble", i, double.class),
              mutator("setDouble", i, double.class));
        } else {
          add(primitives[i], accessor("getLong", i, long.class), mutator("setLong", i, long.class));
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  void load(FieldValues values, Object bolt) {
    try {
      load.invokeExact(values, bolt);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  void save(Object bolt, FieldValues values) {
    try {
      save.invokeExact(values, bolt);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  /** An explicit cast to an interface checks nothing, so values must fit their fields. */
  private void add(Field field, MethodHandle getValue, MethodHandle setValue)
      throws IllegalAccessException {
    Class<?> type = getValue.type().returnType();
    MethodHandle getField =
        explicitCastArguments(LOOKUP.unreflectGetter(field), methodType(type, Object.class));
    MethodHandle setField =
        explicitCastArguments(
            LOOKUP.unreflectSetter(field), methodType(void.class, Object.class, type));
    load =
        foldArguments(
            load,
            MethodHandles.permuteArguments(filterArguments(setField, 1, getValue), COPY, 1, 0));
    save = foldArguments(save, filterArguments(setValue, 1, getField));
  }

  private static MethodHandle accessor(String name, int index, Class<?> type)
      throws ReflectiveOperationException {
    return insertArguments(
        LOOKUP.findVirtual(FieldValues.class, name, methodType(type, int.class)), 1, index);
  }

  private static MethodHandle mutator(String name, int index, Class<?> type)
      throws ReflectiveOperationException {
    return insertArguments(
        LOOKUP.findVirtual(FieldValues.class, name, methodType(void.class, int.class, type)),
        1,
        index);
  }
}
