package io.evenkeel.bridge.internal.codec;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Gets and sets one field, also a private or final one of the JDK's. */
final class FieldAccess {
  private final Field field;
  private final @Nullable MethodHandle getter;
  private final @Nullable MethodHandle setter;

  private FieldAccess(Field field, @Nullable MethodHandle getter, @Nullable MethodHandle setter) {
    this.field = field;
    this.getter = getter;
    this.setter = setter;
  }

  static FieldAccess of(Field field) {
    return field.trySetAccessible()
        ? new FieldAccess(field, null, null)
        : new FieldAccess(
            field,
            JdkAccess.closedField("get", field).asType(MethodType.genericMethodType(1)),
            JdkAccess.closedField("put", field)
                .asType(MethodType.genericMethodType(2).changeReturnType(void.class)));
  }

  Field field() {
    return field;
  }

  @Nullable Object get(@Nullable Object owner) {
    try {
      return getter == null ? field.get(owner) : (Object) getter.invokeExact(owner);
    } catch (Throwable e) {
      throw JdkAccess.failure(field.getDeclaringClass(), e);
    }
  }

  void set(Object owner, @Nullable Object value) {
    try {
      if (setter == null) {
        field.set(owner, value);
      } else {
        setter.invokeExact(owner, value);
      }
    } catch (Throwable e) {
      throw JdkAccess.failure(field.getDeclaringClass(), e);
    }
  }
}
