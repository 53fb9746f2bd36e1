package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes an object by its fields and its serialisation hooks. What a hook writes goes through the
 * same Kryo, so it may be shared with the rest of the state, be local, or not be serializable.
 */
final class ObjectSerializer extends Serializer<Object> {
  // The forms of an object. Any higher one is SECTIONS plus the number of its sections.
  private static final int REPLACED = 0;
  private static final int CONSTANT = 1;
  private static final int RECORD = 2;
  private static final int SECTIONS = 3;

  private final Class<?> type;

  /** Made on first use: Kryo also asks for the serializers of classes that it only names. */
  private @Nullable ClassLayout layout;

  ObjectSerializer(Class<?> type) {
    this.type = type;
  }

  @Override
  public void write(Kryo kryo, Output out, Object value) {
    if (value instanceof Enum<?> constant) {
      out.writeVarInt(CONSTANT, true);
      out.writeString(constant.name());
      return;
    }
    for (FieldAccess constant : layout().constants) {
      if (constant.get(null) == value) {
        out.writeVarInt(CONSTANT, true);
        out.writeString(constant.field().getName());
        return;
      }
    }
    Object form = substitute(layout().writeReplace, value);
    if (form == null || form.getClass() != type) {
      out.writeVarInt(REPLACED, true);
      ObjectGraph.of(kryo).writeParts(value, () -> ObjectGraph.write(kryo, out, form));
      return;
    }
    List<ClassLayout.Section> sections = layout().sections;
    out.writeVarInt(type.isRecord() ? RECORD : SECTIONS + sections.size(), true);
    if (type.isRecord()) {
      ObjectGraph.of(kryo).writeParts(value, () -> sections.get(0).fields().write(kryo, out, form));
      return;
    }
    for (ClassLayout.Section section : sections) {
      HookOutput.writeSection(kryo, out, section, form);
    }
  }

  @Override
  @SuppressWarnings("NullAway") // A hook may put null in an object's place, and Kryo allows that.
  public Object read(Kryo kryo, Input in, Class<?> named) {
    ObjectGraph graph = ObjectGraph.of(kryo);
    int id = graph.currentReadId();
    int form = in.readVarInt(true);
    if (form == REPLACED) {
      return kryo.readClassAndObject(in);
    } else if (MissingClasses.isStandIn(type)) {
      return readStandIn(kryo, in, form);
    } else if (form == CONSTANT) {
      String name = in.readString();
      return graph.removed.build(() -> constant(name));
    }
    List<ClassLayout.Section> sections = layout().sections;
    if (form != (type.isRecord() ? RECORD : SECTIONS + sections.size())) {
      throw new KryoException(
          type.getName() + " has changed its serialisation hooks since this was written");
    } else if (type.isRecord()) {
      Map<String, @Nullable Object> values = sections.get(0).fields().readValues(kryo, in);
      return graph.removed.build(
          () -> substitute(layout().readResolve, layout().newRecord(values)));
    }
    Object value = layout().newObject();
    kryo.reference(value);
    for (ClassLayout.Section section : sections) {
      HookInput.readSection(kryo, in, section, value);
    }
    if (layout().readResolve == null || graph.removed.flawOf(value) != null) {
      return value;
    }
    Object resolved = graph.removed.build(() -> substitute(layout().readResolve, value));
    if (resolved != value) {
      graph.setReadObject(id, resolved);
    }
    return resolved;
  }

  private Object readStandIn(Kryo kryo, Input in, int form) {
    Object standIn = layout().newObject();
    kryo.reference(standIn);
    FieldList none = FieldList.of(List.of());
    Map<String, @Nullable Object> fields = new TreeMap<>();
    if (form == RECORD) {
      fields.putAll(none.readValues(kryo, in));
    }
    for (int section = SECTIONS; section < form; section++) {
      HookInput.readRest(
          kryo, in, type, in.readByte(), () -> fields.putAll(none.readValues(kryo, in)));
    }
    ObjectGraph.of(kryo).removed.setContents(standIn, form == CONSTANT ? in.readString() : fields);
    return standIn;
  }

  @SuppressWarnings({"unchecked", "rawtypes"})
  private Object constant(String name) {
    if (type.isEnum()) {
      return Enum.valueOf((Class) type, name);
    }
    return layout().constants.stream()
        .filter(constant -> constant.field().getName().equals(name))
        .findFirst()
        .map(constant -> constant.get(null))
        .orElseThrow(() -> new KryoException(type.getName() + " has no constant " + name));
  }

  private @Nullable Object substitute(@Nullable MethodHandle hook, Object value) {
    try {
      return hook == null ? value : hook.invoke(value);
    } catch (Throwable e) {
      throw JdkAccess.failure(type, e);
    }
  }

  private ClassLayout layout() {
    if (layout == null) {
      layout = new ClassLayout(type);
    }
    return layout;
  }
}
