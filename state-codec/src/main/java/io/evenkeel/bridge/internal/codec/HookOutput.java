package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Output;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.lang.invoke.MethodHandle;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The stream that {@code writeObject} and {@code writeExternal} are given. A section is a series of
 * items, each after its tag, so that a reader can skip what its own hook leaves unread.
 */
final class HookOutput extends ObjectOutputStream {
  static final byte END = 0;
  static final byte FIELDS = 1;
  static final byte OBJECT = 2;
  static final byte BYTES = 3;

  private final Kryo kryo;
  private final Output out;
  private final ClassLayout.Section section;
  private final Object owner;
  private final Output pending = new Output(16, -1);
  private final DataOutputStream data = new DataOutputStream(pending);
  private @Nullable GivenFields given;
  private boolean wroteFields;

  private HookOutput(Kryo kryo, Output out, ClassLayout.Section section, Object owner)
      throws IOException {
    this.kryo = kryo;
    this.out = out;
    this.section = section;
    this.owner = owner;
  }

  static void writeSection(Kryo kryo, Output out, ClassLayout.Section section, Object owner) {
    MethodHandle hook = section.writeHook();
    if (hook == null) {
      out.writeByte(FIELDS);
      section.fields().write(kryo, out, owner);
      out.writeByte(END);
      return;
    }
    try {
      HookOutput stream = new HookOutput(kryo, out, section, owner);
      hook.invoke(owner, stream);
      // Nothing would read what the hook wrote in place of the fields.
      if (section.readHook() == null && !stream.wroteFields) {
        stream.defaultWriteObject();
      }
      stream.begin(END);
    } catch (Throwable e) {
      throw JdkAccess.failure(owner.getClass(), e);
    }
  }

  private void begin(byte tag) {
    flush();
    out.writeByte(tag);
    wroteFields |= tag == FIELDS;
  }

  private void writeBlock(byte[] bytes, int offset, int length) {
    if (length > 0) {
      out.writeByte(BYTES);
      out.writeVarInt(length, true);
      out.writeBytes(bytes, offset, length);
    }
  }

  @Override
  public void flush() {
    writeBlock(pending.getBuffer(), 0, pending.position());
    pending.reset();
  }

  @Override
  public void close() {
    flush();
  }

  @Override
  protected void writeObjectOverride(@Nullable Object value) {
    begin(OBJECT);
    ObjectGraph.write(kryo, out, value);
  }

  @Override
  public void writeUnshared(@Nullable Object value) {
    writeObjectOverride(value);
    if (value != null) {
      ObjectGraph.of(kryo).forget(value);
    }
  }

  @Override
  public void defaultWriteObject() {
    begin(FIELDS);
    section.fields().write(kryo, out, owner);
  }

  @Override
  public GivenFields putFields() {
    if (given == null) {
      given = new GivenFields();
    }
    return given;
  }

  @Override
  public void writeFields() {
    begin(FIELDS);
    section.fields().writeGiven(kryo, out, putFields().values);
  }

  @Override
  public void write(int value) {
    pending.write(value);
  }

  @Override
  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    flush();
    writeBlock(bytes, offset, length);
  }

  @Override
  public void writeBoolean(boolean value) throws IOException {
    data.writeBoolean(value);
  }

  @Override
  public void writeByte(int value) throws IOException {
    data.writeByte(value);
  }

  @Override
  public void writeShort(int value) throws IOException {
    data.writeShort(value);
  }

  @Override
  public void writeChar(int value) throws IOException {
    data.writeChar(value);
  }

  @Override
  public void writeInt(int value) throws IOException {
    data.writeInt(value);
  }

  @Override
  public void writeLong(long value) throws IOException {
    data.writeLong(value);
  }

  @Override
  public void writeFloat(float value) throws IOException {
    data.writeFloat(value);
  }

  @Override
  public void writeDouble(double value) throws IOException {
    data.writeDouble(value);
  }

  @Override
  public void writeBytes(String value) throws IOException {
    data.writeBytes(value);
  }

  @Override
  public void writeChars(String value) throws IOException {
    data.writeChars(value);
  }

  @Override
  public void writeUTF(String value) throws IOException {
    data.writeUTF(value);
  }

  private final class GivenFields extends PutField {
    final Map<String, @Nullable Object> values = new HashMap<>();

    @Override
    public void put(String name, boolean value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, byte value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, char value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, short value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, int value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, long value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, float value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, double value) {
      values.put(name, value);
    }

    @Override
    public void put(String name, @Nullable Object value) {
      values.put(name, value);
    }

    @Override
    @SuppressWarnings({"deprecation", "removal"})
    public void write(ObjectOutput stream) {
      writeFields();
    }
  }
}
