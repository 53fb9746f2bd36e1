package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.ReferenceResolver;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.util.IdentityObjectIntMap;
import com.esotericsoftware.kryo.util.Util;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has been met in the value that is being written or read, so that shared references and
 * cycles survive. Its objects have even ids, and the task's local objects odd ones.
 */
final class ObjectGraph implements ReferenceResolver {
  private static final int UNSEEN = -1;
  private static final int LEAST_CAPACITY = 16;
  private static final int MOST_CAPACITY = 1 << 16;

  /** Kryo keeps the ids 0 and 1 for null and for an object that follows. */
  private static final int KRYO_ID_OFFSET = 2;

  final RemovedFields removed = new RemovedFields();

  private final List<Object> locals;
  private final IdentityObjectIntMap<Object> written = new IdentityObjectIntMap<>(8);
  private final List<Object> unbuilt = new ArrayList<>();
  private final List<@Nullable Object> read = new ArrayList<>();
  private final List<FieldList> fieldLists = new ArrayList<>();
  private final List<Runnable> afterRead = new ArrayList<>();
  private int writtenCount;
  private long backReferences;
  private boolean adopting;

  /** Stands for the class of a local object, whose real one need not be the same on every task. */
  interface Local {}

  ObjectGraph(List<?> locals) {
    this.locals = new ArrayList<>(locals);
  }

  static ObjectGraph of(Kryo kryo) {
    return (ObjectGraph) kryo.getReferenceResolver();
  }

  /** The counterpart of {@link Kryo#readClassAndObject}. */
  static void write(Kryo kryo, Output out, @Nullable Object value) {
    int local = of(kryo).localId(value);
    if (local == UNSEEN) {
      kryo.writeClassAndObject(out, value);
    } else {
      kryo.writeClass(out, Local.class);
      out.writeVarInt(local + KRYO_ID_OFFSET, true);
    }
  }

  /** Writes what a reader will build the owner from. Until then, nothing can refer to the owner. */
  void writeParts(Object owner, Runnable writer) {
    unbuilt.add(owner);
    writer.run();
    unbuilt.remove(unbuilt.size() - 1);
  }

  /** Reads a whole value. */
  Object read(Kryo kryo, Input in) {
    try {
      Object value = kryo.readClassAndObject(in);
      if (in.position() < in.limit()) {
        throw new KryoException(
            "bytes are left over: a serializer has changed, or a class that had its own is gone");
      }
      afterRead.forEach(Runnable::run);
      return value;
    } finally {
      afterRead.clear();
      kryo.reset();
    }
  }

  void afterRead(Runnable step) {
    afterRead.add(step);
  }

  /** Grows whenever a reference leads to an object that may not be complete yet. */
  long backReferences() {
    return backReferences;
  }

  /** The lists that have been spelt out in this value, in that order. */
  List<FieldList> fieldLists() {
    return fieldLists;
  }

  /** The id of the object that Kryo is about to have read. */
  int currentReadId() {
    return 2 * (read.size() - 1);
  }

  /** The next reference to the object writes it again. */
  void forget(Object value) {
    written.remove(value, UNSEEN);
  }

  boolean isLocal(@Nullable Object value) {
    return localId(value) != UNSEEN;
  }

  void adoptingLambdas(Runnable writer) {
    adopting = true;
    try {
      writer.run();
    } finally {
      adopting = false;
    }
  }

  /** Makes the lambda a local object, if this is the time for that. */
  boolean adopt(Object lambda) {
    return adopting && locals.add(lambda);
  }

  @SuppressWarnings("ReferenceEquality")
  private int localId(@Nullable Object value) {
    for (int i = 0; i < locals.size(); i++) {
      if (locals.get(i) == value) {
        return 2 * i + 1;
      }
    }
    return UNSEEN;
  }

  @Override
  public int getWrittenId(Object value) {
    if (removed.anyUnbuilt() && removed.flawOf(value) != null) {
      throw new KryoException(removed.flawOf(value));
    }
    int id = written.get(value, UNSEEN);
    for (int i = 0; id != UNSEEN && i < unbuilt.size(); i++) {
      if (unbuilt.get(i) == value) {
        throw cycle(value.getClass());
      }
    }
    return id == UNSEEN ? localId(value) : id;
  }

  @Override
  public int addWrittenObject(Object value) {
    int id = 2 * writtenCount++;
    written.put(value, id);
    return id;
  }

  @Override
  @SuppressWarnings("rawtypes")
  public int nextReadId(Class type) {
    read.add(null);
    return currentReadId();
  }

  @Override
  public void setReadObject(int id, @Nullable Object value) {
    read.set(id / 2, value);
    if (value != null) {
      removed.onRead(value);
    }
  }

  @Override
  @SuppressWarnings("rawtypes")
  public Object getReadObject(Class type, int id) {
    if (id % 2 == 1) {
      if (id / 2 >= locals.size()) {
        Object placeholder = new Object();
        removed.onUnbuilt(
            placeholder,
            new KryoException("the state refers to an object of its task, and there is none here"));
        return placeholder;
      }
      return locals.get(id / 2);
    }
    Object value = read.get(id / 2);
    if (value == null) {
      throw cycle(type);
    }
    backReferences += value instanceof String || value instanceof Enum ? 0 : 1;
    return value;
  }

  @Override
  @SuppressWarnings("rawtypes")
  public boolean useReferences(Class type) {
    // Enums too, since a reader cannot tell that a missing class was one.
    return !Util.isWrapperClass(type);
  }

  @Override
  public void setKryo(Kryo kryo) {
    // Callers pass it in, so that the graph can exist before it.
  }

  @Override
  public void reset() {
    if (writtenCount > 0) {
      // Sized for a value like the last: growing is slow for a big one, and clearing for a small
      // one.
      written.clear(Math.min(MOST_CAPACITY, LEAST_CAPACITY + 2 * writtenCount));
    }
    writtenCount = 0;
    unbuilt.clear();
    read.clear();
    fieldLists.clear();
  }

  private static KryoException cycle(Class<?> type) {
    return new KryoException(
        type.getName() + " is built from its parts, and one of them refers back to it");
  }
}
