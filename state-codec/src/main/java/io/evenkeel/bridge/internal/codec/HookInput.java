package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import java.io.ObjectStreamClass;
import java.io.OptionalDataException;
import java.lang.invoke.MethodHandle;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The stream that {@code readObject} and {@code readExternal} are given; see {@link HookOutput}.
 */
final class HookInput extends ObjectInputStream {
  private static final int NO_TAG = -1;

  private final Kryo kryo;
  private final Input in;
  private final ClassLayout.Section section;
  private final Object owner;
  private final DataInputStream data = new DataInputStream(this);
  private int tag = NO_TAG;
  private int bytesLeft;

  private HookInput(Kryo kryo, Input in, ClassLayout.Section section, Object owner)
      throws IOException {
    this.kryo = kryo;
    this.in = in;
    this.section = section;
    this.owner = owner;
  }

  static void readSection(Kryo kryo, Input in, ClassLayout.Section section, Object owner) {
    MethodHandle hook = section.readHook();
    Runnable fields = () -> section.fields().readInto(kryo, in, owner);
    if (hook == null) {
      readRest(kryo, in, owner.getClass(), in.readByte(), fields);
      return;
    }
    try {
      HookInput stream = new HookInput(kryo, in, section, owner);
      stream.run(hook);
      in.skip(stream.bytesLeft);
      readRest(
          kryo, in, owner.getClass(), stream.tag == NO_TAG ? in.readByte() : stream.tag, fields);
    } catch (Throwable e) {
      throw JdkAccess.failure(owner.getClass(), e);
    }
  }

  /** Objects that nobody asks for are read all the same, as later ones may refer to them. */
  static void readRest(Kryo kryo, Input in, Class<?> owner, int first, Runnable fields) {
    for (int tag = first; tag != HookOutput.END; tag = in.readByte()) {
      switch (tag) {
        case HookOutput.FIELDS -> fields.run();
        case HookOutput.OBJECT ->
            ObjectGraph.of(kryo).removed.skip(() -> kryo.readClassAndObject(in));
        case HookOutput.BYTES -> in.skip(in.readVarInt(true));
        default -> throw new KryoException("the bytes of a " + owner.getName() + " are damaged");
      }
    }
  }

  /** If the hook fails by itself, and not within a read, the rest can still be skipped. */
  private void run(MethodHandle hook) throws Throwable {
    try {
      hook.invoke(owner, this);
    } catch (KryoException e) {
      throw e;
    } catch (RuntimeException | IOException e) {
      ObjectGraph.of(kryo).removed.onUnbuilt(owner, JdkAccess.failure(owner.getClass(), e));
    }
  }

  /** The tag of what comes next. */
  private int peek() {
    if (bytesLeft == 0 && tag == NO_TAG) {
      tag = in.readByte();
      if (tag == HookOutput.BYTES) {
        bytesLeft = in.readVarInt(true);
        tag = NO_TAG;
      }
    }
    return bytesLeft > 0 ? HookOutput.BYTES : tag;
  }

  private boolean take(byte expected) {
    boolean there = peek() == expected;
    if (there) {
      tag = NO_TAG;
    }
    return there;
  }

  @Override
  protected Object readObjectOverride() throws IOException {
    if (!take(HookOutput.OBJECT)) {
      OptionalDataException other = JdkAccess.optionalData(bytesLeft == 0);
      other.length = bytesLeft;
      throw other;
    }
    return kryo.readClassAndObject(in);
  }

  @Override
  public Object readUnshared() throws IOException {
    return readObjectOverride();
  }

  @Override
  public void defaultReadObject() {
    if (take(HookOutput.FIELDS)) {
      section.fields().readInto(kryo, in, owner);
    }
  }

  @Override
  public GetField readFields() {
    return new ReadFields(
        take(HookOutput.FIELDS) ? section.fields().readValues(kryo, in) : new HashMap<>());
  }

  @Override
  public void registerValidation(ObjectInputValidation validation, int priority) {
    ObjectGraph.of(kryo)
        .afterRead(
            () -> {
              try {
                validation.validateObject();
              } catch (IOException e) {
                throw JdkAccess.failure(owner.getClass(), e);
              }
            });
  }

  @Override
  public int available() {
    return peek() == HookOutput.BYTES ? bytesLeft : 0;
  }

  @Override
  public int read() {
    if (available() == 0) {
      return -1;
    }
    bytesLeft--;
    return in.readByteUnsigned();
  }

  @Override
  public int read(byte[] bytes, int offset, int length) {
    int count = Math.min(length, available());
    in.readBytes(bytes, offset, count);
    bytesLeft -= count;
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public void close() {
    // The input belongs to the codec.
  }

  @Override
  public void readFully(byte[] bytes) throws IOException {
    data.readFully(bytes);
  }

  @Override
  public void readFully(byte[] bytes, int offset, int length) throws IOException {
    data.readFully(bytes, offset, length);
  }

  @Override
  public int skipBytes(int count) throws IOException {
    return data.skipBytes(count);
  }

  @Override
  public boolean readBoolean() throws IOException {
    return data.readBoolean();
  }

  @Override
  public byte readByte() throws IOException {
    return data.readByte();
  }

  @Override
  public int readUnsignedByte() throws IOException {
    return data.readUnsignedByte();
  }

  @Override
  public short readShort() throws IOException {
    return data.readShort();
  }

  @Override
  public int readUnsignedShort() throws IOException {
    return data.readUnsignedShort();
  }

  @Override
  public char readChar() throws IOException {
    return data.readChar();
  }

  @Override
  public int readInt() throws IOException {
    return data.readInt();
  }

  @Override
  public long readLong() throws IOException {
    return data.readLong();
  }

  @Override
  public float readFloat() throws IOException {
    return data.readFloat();
  }

  @Override
  public double readDouble() throws IOException {
    return data.readDouble();
  }

  @Override
  public String readUTF() throws IOException {
    return data.readUTF();
  }

  private final class ReadFields extends GetField {
    private final Map<String, @Nullable Object> values;

    ReadFields(Map<String, @Nullable Object> values) {
      this.values = values;
    }

    @Override
    public ObjectStreamClass getObjectStreamClass() {
      return ObjectStreamClass.lookup(section.level());
    }

    @Override
    public boolean defaulted(String name) {
      return !values.containsKey(name);
    }

    @Override
    public @Nullable Object get(String name, @Nullable Object absent) {
      return values.getOrDefault(name, absent);
    }

    @Override
    public boolean get(String name, boolean absent) {
      return (Boolean) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public byte get(String name, byte absent) {
      return (Byte) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public char get(String name, char absent) {
      return (Character) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public short get(String name, short absent) {
      return (Short) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public int get(String name, int absent) {
      return (Integer) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public long get(String name, long absent) {
      return (Long) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public float get(String name, float absent) {
      return (Float) Objects.requireNonNullElse(values.get(name), absent);
    }

    @Override
    public double get(String name, double absent) {
      return (Double) Objects.requireNonNullElse(values.get(name), absent);
    }
  }
}
