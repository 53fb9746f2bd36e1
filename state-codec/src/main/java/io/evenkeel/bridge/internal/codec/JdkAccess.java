package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.KryoException;
import java.io.Externalizable;
import java.io.OptionalDataException;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the module {@code jdk.unsupported} offers to serialisation libraries, which needs no {@code
 * --add-opens}. It is called by reflection because javac's warning about it cannot be suppressed.
 */
final class JdkAccess {
  private static final Object FACTORY = factory();

  private JdkAccess() {}

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  static @Nullable MethodHandle writeObject(Class<?> type) {
    return (MethodHandle) ask("writeObjectForSerialization", type);
  }

  static @Nullable MethodHandle readObject(Class<?> type) {
    return (MethodHandle) ask("readObjectForSerialization", type);
  }

  static @Nullable MethodHandle writeReplace(Class<?> type) {
    return (MethodHandle) ask("writeReplaceForSerialization", type);
  }

  static @Nullable MethodHandle readResolve(Class<?> type) {
    return (MethodHandle) ask("readResolveForSerialization", type);
  }

  /** The constructor that Java's serialisation would call, if there is one. */
  static @Nullable Constructor<?> serialConstructor(Class<?> type) {
    return (Constructor<?>)
        ask(
            Externalizable.class.isAssignableFrom(type)
                ? "newConstructorForExternalization"
                : "newConstructorForSerialization",
            type);
  }

  static OptionalDataException optionalData(boolean atEnd) {
    return (OptionalDataException)
        Objects.requireNonNull(
            call(FACTORY, "newOptionalDataExceptionForSerialization", boolean.class, atEnd));
  }

  /** A getter or setter, by the verb "get" or "put", for a field that its module keeps closed. */
  static MethodHandle closedField(String verb, Field field) {
    Object unsafe = unsafe();
    Class<?> type = field.getType().isPrimitive() ? field.getType() : Object.class;
    String name =
        verb
            + Character.toUpperCase(type.getSimpleName().charAt(0))
            + type.getSimpleName().substring(1);
    boolean get = verb.equals("get");
    MethodType raw =
        get
            ? MethodType.methodType(type, Object.class, long.class)
            : MethodType.methodType(void.class, Object.class, long.class, type);
    try {
      MethodHandle handle =
          MethodHandles.insertArguments(
              MethodHandles.publicLookup().findVirtual(unsafe.getClass(), name, raw).bindTo(unsafe),
              1,
              call(unsafe, "objectFieldOffset", Field.class, field));
      // Unsafe checks no types. These casts do.
      MethodType checked = handle.type().changeParameterType(0, field.getDeclaringClass());
      return handle.asType(get ? checked : checked.changeParameterType(1, field.getType()));
    } catch (ReflectiveOperationException e) {
      throw new KryoException("cannot reach " + field, e);
    }
  }

  /** For what a hook or a constructor threw. */
  static RuntimeException failure(Class<?> type, Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof KryoException ours
        ? ours
        : new KryoException(
            type.getName() + " threw " + Objects.requireNonNullElse(thrown.getCause(), thrown),
            thrown);
  }

  private static @Nullable Object ask(String method, Class<?> type) {
    return Serializable.class.isAssignableFrom(type)
        ? call(FACTORY, method, Class.class, type)
        : null;
  }

  private static @Nullable Object call(
      Object target, String method, Class<?> parameter, Object argument) {
    try {
      return target.getClass().getMethod(method, parameter).invoke(target, argument);
    } catch (ReflectiveOperationException e) {
      throw new KryoException(method + " failed for " + argument, e);
    }
  }

  private static Object factory() {
    try {
      return Class.forName("sun.reflect.ReflectionFactory")
          .getMethod("getReflectionFactory")
          .invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new KryoException("the default codec needs the module jdk.unsupported", e);
    }
  }

  private static Object unsafe() {
    try {
      Field field = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
      field.setAccessible(true);
      return field.get(null);
    } catch (ReflectiveOperationException e) {
      throw new KryoException("the default codec needs the module jdk.unsupported", e);
    }
  }
}
