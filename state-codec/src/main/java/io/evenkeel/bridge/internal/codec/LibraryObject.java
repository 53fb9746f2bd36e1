package io.evenkeel.bridge.internal.codec;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.KryoException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An object of a library that the bridge does not depend on, and that may be shaded. Its fields and
 * methods, private ones too, are reached by name.
 */
record LibraryObject(Object target) {
  private static final ClassValue<Members> MEMBERS =
      new ClassValue<>() {
        @Override
        protected Members computeValue(Class<?> type) {
          return new Members(type, new ConcurrentHashMap<>(), new ConcurrentHashMap<>());
        }
      };

  /** A class's members that have been asked for. A subclass's come first. */
  private record Members(
      Class<?> type, Map<String, Optional<Field>> fields, Map<String, Method> methods) {
    Optional<Field> field(String name) {
      return fields.computeIfAbsent(
          name,
          first ->
              levels()
                  .flatMap(ClassLayout::fieldsOf)
                  .filter(field -> field.getName().equals(name) && field.trySetAccessible())
                  .findFirst());
    }

    Method method(String name, int parameters) {
      return methods.computeIfAbsent(
          name + "/" + parameters,
          first ->
              Stream.concat(
                      levels().flatMap(level -> Stream.of(level.getDeclaredMethods())),
                      Stream.of(type.getMethods()))
                  .filter(
                      method ->
                          method.getName().equals(name)
                              && method.getParameterCount() == parameters
                              && method.trySetAccessible())
                  .findFirst()
                  .orElseThrow(() -> unknown(type, name)));
    }

    private Stream<Class<?>> levels() {
      return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass);
    }
  }

  /** The class of this name in the package of another. */
  static Class<?> beside(Class<?> known, String name) {
    try {
      return Class.forName(known.getPackageName() + "." + name, true, known.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw unknown(known, name);
    }
  }

  static @Nullable Object callStatic(Class<?> type, String name, Object... arguments) {
    return invoke(MEMBERS.get(type).method(name, arguments.length), null, arguments);
  }

  boolean has(String field) {
    return MEMBERS.get(target.getClass()).field(field).isPresent();
  }

  @Nullable Object get(String field) {
    return access(field).get(target);
  }

  LibraryObject part(String field) {
    return new LibraryObject(requireNonNull(get(field)));
  }

  /** Answers what the field held before. */
  @Nullable Object set(String field, @Nullable Object value) {
    Object before = get(field);
    access(field).set(target, value);
    return before;
  }

  @Nullable Object call(String method, Object... arguments) {
    return invoke(
        MEMBERS.get(target.getClass()).method(method, arguments.length), target, arguments);
  }

  LibraryObject result(String method, Object... arguments) {
    return new LibraryObject(requireNonNull(call(method, arguments)));
  }

  boolean is(String method) {
    return Boolean.TRUE.equals(call(method));
  }

  long number(String method) {
    return ((Number) result(method).target).longValue();
  }

  private FieldAccess access(String name) {
    return FieldAccess.of(
        MEMBERS
            .get(target.getClass())
            .field(name)
            .orElseThrow(() -> unknown(target.getClass(), name)));
  }

  private static @Nullable Object invoke(
      Method method, @Nullable Object target, Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw JdkAccess.failure(method.getDeclaringClass(), e);
    }
  }

  private static KryoException unknown(Class<?> type, String member) {
    return new KryoException(
        type.getName() + " is of a version that Evenkeel does not know: it has no " + member);
  }
}
