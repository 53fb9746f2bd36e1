package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.util.Util;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fields that are written together. Their names and types are spelt out once in each value, so a
 * reader skips those that its class has lost, and leaves new ones at zero.
 */
final class FieldList {
  private static final Logger LOG = LoggerFactory.getLogger(FieldList.class);
  private static final char OBJECT = 'L';

  /** An object in a transient field, after a flag that says whether it was left behind. */
  private static final char TRANSIENT = 'T';

  private final List<Slot> slots;
  private final byte[] spelling;
  private boolean warned;

  /**
   * @param type a primitive's letter as in the JVM, {@link #OBJECT} or {@link #TRANSIENT}
   * @param access null if the class has no such field
   */
  private record Slot(String name, char type, @Nullable FieldAccess access) {}

  private FieldList(List<Slot> slots) {
    this.slots = List.copyOf(slots);
    Output out = new Output(64, -1);
    for (Slot slot : slots) {
      out.writeString(slot.name());
      out.writeByte(slot.type());
    }
    this.spelling = out.toBytes();
  }

  /** The fields are in the order of their classes, from the top. */
  static FieldList of(List<Field> fields) {
    Map<String, Field> byName = new TreeMap<>();
    for (Field field : fields) {
      Field hidden = byName.put(field.getName(), field);
      if (hidden != null) {
        byName.put(hidden.getDeclaringClass().getName() + "." + hidden.getName(), hidden);
      }
    }
    // Leaves go first: within a cycle, a set may hash an object that has only some of its fields.
    return new FieldList(
        byName.entrySet().stream()
            .sorted(Comparator.comparing(entry -> !isLeaf(entry.getValue().getType())))
            .map(
                entry ->
                    new Slot(
                        entry.getKey(), typeOf(entry.getValue()), FieldAccess.of(entry.getValue())))
            .toList());
  }

  /** The fields that Java's serialisation gives to one class of a lineage. */
  static FieldList serialFieldsOf(Class<?> level) {
    return new FieldList(
        Arrays.stream(ObjectStreamClass.lookup(level).getFields())
            .sorted(Comparator.comparing(serial -> !isLeaf(serial.getType())))
            .map(
                serial ->
                    new Slot(
                        serial.getName(),
                        serial.isPrimitive() ? serial.getTypeCode() : OBJECT,
                        ClassLayout.fieldsOf(level)
                            .filter(
                                field ->
                                    field.getName().equals(serial.getName())
                                        && field.getType() == serial.getType())
                            .findFirst()
                            .map(FieldAccess::of)
                            .orElse(null)))
            .toList());
  }

  static boolean isLeaf(Class<?> type) {
    return type.isPrimitive()
        || type == String.class
        || Util.isWrapperClass(type)
        || Util.isEnum(type);
  }

  private static char typeOf(Field field) {
    if (field.getType().isPrimitive()) {
      return field.getType().descriptorString().charAt(0);
    }
    return Modifier.isTransient(field.getModifiers()) ? TRANSIENT : OBJECT;
  }

  /** Writes the owner's fields. */
  void write(Kryo kryo, Output out, Object owner) {
    writeNames(kryo, out);
    for (Slot slot : slots) {
      FieldAccess access = slot.access();
      writeValue(kryo, out, slot, access == null ? null : access.get(owner));
    }
  }

  /** Writes values that a hook has given in their place. */
  void writeGiven(Kryo kryo, Output out, Map<String, @Nullable Object> values) {
    writeNames(kryo, out);
    slots.forEach(slot -> writeValue(kryo, out, slot, values.get(slot.name())));
  }

  void readInto(Kryo kryo, Input in, Object owner) {
    for (Slot slot : readNames(kryo, in).slots) {
      FieldAccess access = slot.access();
      if (slot.type() == TRANSIENT && in.readBoolean()) {
        if (access != null) {
          initialise(owner, access);
        }
      } else {
        Object value = readSlot(kryo, in, slot);
        if (access != null) {
          try {
            access.set(owner, value);
          } catch (KryoException e) {
            ObjectGraph.of(kryo).removed.onUnbuilt(owner, e);
          }
        }
      }
    }
  }

  Map<String, @Nullable Object> readValues(Kryo kryo, Input in) {
    Map<String, @Nullable Object> values = new HashMap<>();
    for (Slot slot : readNames(kryo, in).slots) {
      if (slot.type() != TRANSIENT || !in.readBoolean()) {
        values.put(slot.name(), readSlot(kryo, in, slot));
      }
    }
    return values;
  }

  private void writeNames(Kryo kryo, Output out) {
    List<FieldList> known = ObjectGraph.of(kryo).fieldLists();
    int index = known.indexOf(this);
    out.writeVarInt(index + 1, true);
    if (index < 0) {
      known.add(this);
      out.writeVarInt(spelling.length, true);
      out.writeBytes(spelling);
    }
  }

  /** The list as the writer had it, bound to this one's fields. */
  private FieldList readNames(Kryo kryo, Input in) {
    List<FieldList> known = ObjectGraph.of(kryo).fieldLists();
    int index = in.readVarInt(true) - 1;
    if (index >= 0) {
      return known.get(index);
    }
    byte[] theirs = in.readBytes(in.readVarInt(true));
    FieldList list = Arrays.equals(theirs, spelling) ? this : bind(new Input(theirs));
    known.add(list);
    return list;
  }

  private FieldList bind(Input names) {
    Map<String, @Nullable FieldAccess> own = new HashMap<>();
    slots.forEach(slot -> own.put(slot.name(), slot.access()));
    List<Slot> bound = new ArrayList<>();
    while (names.position() < names.limit()) {
      String name = names.readString();
      bound.add(new Slot(name, (char) names.readByte(), own.get(name)));
    }
    return new FieldList(bound);
  }

  private void writeValue(Kryo kryo, Output out, Slot slot, @Nullable Object value) {
    switch (slot.type()) {
      case 'Z' -> out.writeBoolean(Boolean.TRUE.equals(value));
      case 'C' -> out.writeChar(value == null ? '\0' : (Character) value);
      case 'B', 'S', 'I', 'J' ->
          out.writeVarLong(value == null ? 0 : ((Number) value).longValue(), false);
      case 'F' -> out.writeFloat(value == null ? 0 : (Float) value);
      case 'D' -> out.writeDouble(value == null ? 0 : (Double) value);
      default -> writeObject(kryo, out, slot, value);
    }
  }

  private void writeObject(Kryo kryo, Output out, Slot slot, @Nullable Object value) {
    if (slot.type() == TRANSIENT) {
      boolean stays = value != null && staysBehind(kryo, slot, value);
      out.writeBoolean(stays);
      if (stays) {
        return;
      }
    }
    try {
      ObjectGraph.write(kryo, out, value);
    } catch (KryoException e) {
      e.addTrace(describe(slot));
      throw e;
    }
  }

  /** A transient field travels, unless it holds a resource such as a thread or a connection. */
  private boolean staysBehind(Kryo kryo, Slot slot, Object value) {
    boolean resource =
        SerializerChoice.isRefused(kryo, value)
            || (value instanceof AutoCloseable && !(value instanceof Serializable));
    boolean stays = resource && !ObjectGraph.of(kryo).isLocal(value) && !(value instanceof Tuple);
    if (stays && !warned) {
      warned = true;
      LOG.warn(
          "The transient field {} holds a {}, which does not move with its key",
          describe(slot),
          value.getClass().getName());
    }
    return stays;
  }

  private static String describe(Slot slot) {
    FieldAccess access = slot.access();
    return slot.name()
        + (access == null ? "" : " (" + access.field().getDeclaringClass().getName() + ")");
  }

  /** Gives the field what a new object has in it, if the class can make one without arguments. */
  private static void initialise(Object owner, FieldAccess access) {
    for (Constructor<?> constructor : owner.getClass().getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0 && constructor.trySetAccessible()) {
        access.set(owner, access.get(ClassLayout.construct(constructor)));
      }
    }
  }

  private static @Nullable Object readSlot(Kryo kryo, Input in, Slot slot) {
    return slot.access() == null
        ? ObjectGraph.of(kryo).removed.skip(() -> readValue(kryo, in, slot.type()))
        : readValue(kryo, in, slot.type());
  }

  private static @Nullable Object readValue(Kryo kryo, Input in, char type) {
    return switch (type) {
      case 'Z' -> in.readBoolean();
      case 'C' -> in.readChar();
      case 'B' -> (byte) in.readVarLong(false);
      case 'S' -> (short) in.readVarLong(false);
      case 'I' -> (int) in.readVarLong(false);
      case 'J' -> in.readVarLong(false);
      case 'F' -> in.readFloat();
      case 'D' -> in.readDouble();
      default -> kryo.readClassAndObject(in);
    };
  }
}
