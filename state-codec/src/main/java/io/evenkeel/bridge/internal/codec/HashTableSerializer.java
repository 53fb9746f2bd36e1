package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The JDK's hash maps and sets, by their entries alone. Their own serial form has the capacity, so
 * an emptied one would differ from a new one, and it hashes keys that a cycle has left half built.
 */
final class HashTableSerializer extends Serializer<Object> {
  private static final Set<Class<?>> TYPES =
      Set.of(
          HashMap.class,
          LinkedHashMap.class,
          ConcurrentHashMap.class,
          WeakHashMap.class,
          HashSet.class,
          LinkedHashSet.class);
  private static final float LOAD_FACTOR = 0.75f;
  private static final int DEFAULT_CAPACITY = 16;
  private static final FieldAccess ACCESS_ORDER =
      FieldAccess.of(
          ClassLayout.fieldsOf(LinkedHashMap.class)
              .filter(field -> field.getName().equals("accessOrder"))
              .findFirst()
              .orElseThrow());

  static boolean handles(Class<?> type) {
    return TYPES.contains(type);
  }

  @Override
  public void write(Kryo kryo, Output out, Object table) {
    if (table instanceof LinkedHashMap) {
      out.writeBoolean(Boolean.TRUE.equals(ACCESS_ORDER.get(table)));
    }
    // A snapshot, since a weak or concurrent map may shrink between its size and its entries.
    Object[] items = (table instanceof Map<?, ?> map ? map.entrySet() : (Set<?>) table).toArray();
    out.writeVarInt(items.length, true);
    for (Object item : items) {
      if (table instanceof Map && item instanceof Map.Entry<?, ?> entry) {
        ObjectGraph.write(kryo, out, entry.getKey());
        ObjectGraph.write(kryo, out, entry.getValue());
      } else {
        ObjectGraph.write(kryo, out, item);
      }
    }
  }

  @Override
  public Object read(Kryo kryo, Input in, Class<?> type) {
    ObjectGraph graph = ObjectGraph.of(kryo);
    boolean accessOrder = type == LinkedHashMap.class && in.readBoolean();
    int size = in.readVarInt(true);
    Object table =
        create(
            type,
            Math.max(DEFAULT_CAPACITY, (int) Math.ceil(size / (double) LOAD_FACTOR)),
            accessOrder);
    kryo.reference(table);
    int step = table instanceof Map ? 2 : 1;
    Object[] items = new Object[step * size];
    boolean keysComplete = true;
    for (int i = 0; i < items.length; i++) {
      long before = graph.backReferences();
      items[i] = kryo.readClassAndObject(in);
      keysComplete &= i % step != 0 || graph.backReferences() == before;
    }
    if (!keysComplete) {
      graph.afterRead(() -> fill(table, items));
    }
    try {
      // Now in any case, for an owner that looks at the table while it is being built.
      fill(table, items);
    } catch (RuntimeException e) {
      if (keysComplete) {
        throw e;
      }
    }
    return table;
  }

  private static Object create(Class<?> type, int capacity, boolean accessOrder) {
    if (type == HashMap.class) {
      return new HashMap<>(capacity);
    } else if (type == LinkedHashMap.class) {
      return new LinkedHashMap<>(capacity, LOAD_FACTOR, accessOrder);
    } else if (type == HashSet.class) {
      return new HashSet<>(capacity);
    } else if (type == LinkedHashSet.class) {
      return new LinkedHashSet<>(capacity);
    }
    return type == WeakHashMap.class ? new WeakHashMap<>(capacity) : new ConcurrentHashMap<>();
  }

  @SuppressWarnings("unchecked")
  private static void fill(Object table, Object[] items) {
    if (table instanceof Map) {
      Map<Object, Object> map = (Map<Object, Object>) table;
      map.clear();
      for (int i = 0; i < items.length; i += 2) {
        map.put(items[i], items[i + 1]);
      }
    } else {
      Set<Object> set = (Set<Object>) table;
      set.clear();
      Collections.addAll(set, items);
    }
  }
}
