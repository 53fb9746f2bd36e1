package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.lang.invoke.MethodHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes an object by its fields and its serialisation hooks. What a hook writes goes through the
 * same Kryo, so it may be shared with the rest of the state, be local, or not be serializable.
 */
final class ObjectSerializer extends Serializer<Object> {
  // The forms of an object. Any higher one is SECTIONS plus the number of its sections.
  private static final int REPLACED = 0;
  private static final int CONSTANT = 1;
  private static final int SECTIONS = 2;

  private final Class<?> type;

  /** Made on first use: Kryo also asks for the serializers of classes that it only names. */
  private @Nullable ClassLayout layout;

  ObjectSerializer(Class<?> type) {
    this.type = type;
  }

  @Override
  public void write(Kryo kryo, Output out, Object value) {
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
    out.writeVarInt(SECTIONS + sections.size(), true);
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
    } else if (form == CONSTANT) {
      return constant(in.readString());
    }
    List<ClassLayout.Section> sections = layout().sections;
    if (form != SECTIONS + sections.size()) {
      throw new KryoException(
          type.getName() + " has changed its serialisation hooks since this was written");
    } else if (type.isRecord()) {
      return substitute(
          layout().readResolve, layout().newRecord(sections.get(0).fields().readValues(kryo, in)));
    }
    Object value = layout().newObject();
    kryo.reference(value);
    for (ClassLayout.Section section : sections) {
      HookInput.readSection(kryo, in, section, value);
    }
    Object resolved = substitute(layout().readResolve, value);
    if (resolved != value) {
      graph.setReadObject(id, resolved);
    }
    return resolved;
  }

  private Object constant(String name) {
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
