package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.KryoException;
import java.io.Externalizable;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * The sections in which a class's objects are written. Without hooks there is one, of all fields.
 * Each class of the lineage that has {@code writeObject} or {@code readObject} gets its own.
 *
 * <p>Plain Storm never serialises a bolt's state, so a field that Java's serialisation would drop
 * may well matter. Transient fields and those of non-serializable superclasses therefore travel
 * too, except transient ones that a hook can be expected to rebuild.
 */
final class ClassLayout {
  final List<Section> sections = new ArrayList<>();
  final @Nullable MethodHandle writeReplace;
  final @Nullable MethodHandle readResolve;

  /**
   * The class's static final fields that may hold one of its objects, which is compared by {@code
   * ==}.
   */
  final List<FieldAccess> constants;

  private final Class<?> type;
  private final RecordComponent[] components;
  private final @Nullable Constructor<?> constructor;
  private @Nullable ObjectInstantiator<?> allocator;

  /** The hooks take an object and a stream. */
  record Section(
      Class<?> level,
      FieldList fields,
      @Nullable MethodHandle writeHook,
      @Nullable MethodHandle readHook) {}

  ClassLayout(Class<?> type) {
    this.type = type;
    this.components = type.isRecord() ? type.getRecordComponents() : new RecordComponent[0];
    this.writeReplace = JdkAccess.writeReplace(type);
    this.readResolve = JdkAccess.readResolve(type);
    this.constants =
        JdkAccess.isJdk(type)
            ? List.of()
            : Arrays.stream(type.getDeclaredFields())
                .filter(
                    field ->
                        Modifier.isStatic(field.getModifiers())
                            && Modifier.isFinal(field.getModifiers())
                            && field.getType().isAssignableFrom(type)
                            && field.trySetAccessible())
                .map(FieldAccess::of)
                .toList();
    if (type.isHidden()) {
      this.constructor = null;
    } else if (type.isRecord()) {
      addPlain(fieldsOf(type).toList());
      this.constructor = canonicalConstructor();
    } else if (Externalizable.class.isAssignableFrom(type)) {
      sections.add(
          new Section(
              type,
              FieldList.of(List.of()),
              external("writeExternal", ObjectOutput.class),
              external("readExternal", ObjectInput.class)));
      this.constructor = JdkAccess.serialConstructor(type);
    } else {
      addLineage();
      boolean hooked =
          readResolve != null || sections.stream().anyMatch(section -> section.readHook() != null);
      this.constructor = hooked ? JdkAccess.serialConstructor(type) : null;
    }
  }

  /** The class and its superclasses, from the top. */
  static List<Class<?>> lineage(Class<?> type) {
    List<Class<?>> levels = new ArrayList<>();
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      levels.add(0, level);
    }
    return levels;
  }

  static Stream<Field> fieldsOf(Class<?> level) {
    return Arrays.stream(level.getDeclaredFields())
        .filter(field -> !Modifier.isStatic(field.getModifiers()));
  }

  static Object construct(Constructor<?> constructor, @Nullable Object... arguments) {
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw JdkAccess.failure(constructor.getDeclaringClass(), e);
    }
  }

  /** An object for the sections to fill. Only a class with hooks has a constructor called. */
  Object newObject() {
    if (constructor != null) {
      return construct(constructor);
    }
    if (allocator == null) {
      allocator = new StdInstantiatorStrategy().newInstantiatorOf(type);
    }
    return allocator.newInstance();
  }

  Object newRecord(Map<String, @Nullable Object> values) {
    Constructor<?> canonical = Objects.requireNonNull(constructor);
    return construct(
        canonical,
        Arrays.stream(components)
            .map(
                part ->
                    values.containsKey(part.getName())
                        ? values.get(part.getName())
                        : Array.get(Array.newInstance(part.getType(), 1), 0))
            .toArray());
  }

  private void addLineage() {
    List<Class<?>> levels = lineage(type);
    int lastReader =
        IntStream.range(0, levels.size())
            .filter(i -> JdkAccess.readObject(levels.get(i)) != null)
            .max()
            .orElse(-1);
    List<Field> plain = new ArrayList<>();
    // After the hooks, which might otherwise add to what these fields already hold.
    List<Field> last = new ArrayList<>();
    for (int i = 0; i < levels.size(); i++) {
      Class<?> level = levels.get(i);
      MethodHandle writeHook = JdkAccess.writeObject(level);
      MethodHandle readHook = JdkAccess.readObject(level);
      boolean rebuilt = onlyCachesInTransients(level) || i <= lastReader || readResolve != null;
      boolean serializable = Serializable.class.isAssignableFrom(level);
      Stream<Field> kept = fieldsOf(level).filter(field -> !(rebuilt && isTransient(field)));
      if (writeHook != null || readHook != null) {
        addPlain(plain);
        plain.clear();
        sections.add(new Section(level, FieldList.serialFieldsOf(level), writeHook, readHook));
        kept.filter(ClassLayout::isTransient).forEach(last::add);
      } else if (serializable
          || !JdkAccess.isJdk(type)
          || !Serializable.class.isAssignableFrom(type)) {
        kept.forEach(serializable || lastReader < 0 ? plain::add : last::add);
      }
    }
    plain.addAll(last);
    // Even if it is empty, so that a class can gain its first field.
    if (!JdkAccess.isJdk(type) && plain.isEmpty()) {
      sections.add(new Section(type, FieldList.of(plain), null, null));
    }
    addPlain(plain);
  }

  private void addPlain(List<Field> fields) {
    if (!fields.isEmpty() || type.isRecord()) {
      sections.add(new Section(type, FieldList.of(fields), null, null));
    }
  }

  /**
   * The JDK and Guava keep views there, made on demand. Reading a value must not change its bytes.
   */
  private boolean onlyCachesInTransients(Class<?> level) {
    return JdkAccess.isJdk(level)
        || (level.getName().contains("com.google.common.")
            && Serializable.class.isAssignableFrom(type));
  }

  private static boolean isTransient(Field field) {
    return Modifier.isTransient(field.getModifiers());
  }

  private static MethodHandle external(String name, Class<?> stream) {
    try {
      return MethodHandles.publicLookup()
          .findVirtual(Externalizable.class, name, MethodType.methodType(void.class, stream));
    } catch (ReflectiveOperationException e) {
      throw new KryoException(e);
    }
  }

  private Constructor<?> canonicalConstructor() {
    try {
      Constructor<?> canonical =
          type.getDeclaredConstructor(
              Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      canonical.setAccessible(true);
      return canonical;
    } catch (NoSuchMethodException e) {
      throw new KryoException(e);
    }
  }
}
