package io.evenkeel.bridge.internal.fields;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.codec.ThreadWork;
import java.lang.reflect.Field;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.apache.storm.utils.RotatingMap;
import org.apache.storm.utils.TimeCacheMap;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * The keyed fields that hold Storm's {@link TimeCacheMap}. Its thread can neither be copied nor
 * know whose turn it is, so each key's copy has none, and the task's timer expires its entries.
 */
@SuppressWarnings("deprecation")
final class ExpiringMaps {
  private static final Field ROTATING = open(TimeCacheMap.class, "rotatingMap");
  private static final Field CALLBACK = open(TimeCacheMap.class, "callback");
  private static final Field CLEANER = open(TimeCacheMap.class, "cleaner");
  private static final Field LOCK = open(TimeCacheMap.class, "lock");

  /** For each keyed object, how often it rotates; 0 if it is no such map. */
  private final long[] periodMillis;

  private final boolean any;

  /** The threads of the maps that the bolt has made, which have ended. */
  private final Set<Object> stopped = Collections.newSetFromMap(new IdentityHashMap<>());

  ExpiringMaps(KeyedFields fields, FieldValues prepared) {
    periodMillis = new long[fields.objectCount()];
    for (int i = 0; i < periodMillis.length; i++) {
      if (prepared.get(i) instanceof TimeCacheMap<?, ?> map
          && map.getClass() == TimeCacheMap.class) {
        Thread cleaner = (Thread) requireNonNull(KeyedFields.read(CLEANER, map));
        periodMillis[i] = Math.max(1, sleepMillis(cleaner));
        stopped.add(cleaner);
        map.cleanup();
      }
    }
    any = !stopped.isEmpty();
  }

  boolean any() {
    return any;
  }

  @SuppressWarnings("rawtypes")
  void teach(KryoCodec<?> codec) {
    if (any) {
      codec.withSerializer(TimeCacheMap.class, new WithoutThread());
    }
  }

  /** Does what the threads would have done in this time, with the key's values in the bolt. */
  @SuppressWarnings("unchecked")
  void rotate(FieldValues values, long fromMillis, long toMillis) {
    for (int i = 0; i < periodMillis.length; i++) {
      if (periodMillis[i] > 0
          && values.get(i) instanceof TimeCacheMap<?, ?> map
          && toMillis / periodMillis[i] > fromMillis / periodMillis[i]) {
        Map<?, ?> dead =
            ((RotatingMap<?, ?>) requireNonNull(KeyedFields.read(ROTATING, map))).rotate();
        if (KeyedFields.read(CALLBACK, map)
            instanceof TimeCacheMap.ExpiredCallback<?, ?> callback) {
          dead.forEach(((TimeCacheMap.ExpiredCallback<Object, Object>) callback)::expire);
        }
      }
    }
  }

  /** The map keeps its period nowhere but in a variable that its thread's code has captured. */
  private static long sleepMillis(Thread cleaner) {
    Object work = ThreadWork.of(cleaner);
    return (Long) requireNonNull(KeyedFields.read(open(work.getClass(), "val$sleepTime"), work));
  }

  private static Field open(Class<?> type, String name) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw new IllegalStateException(
          "Evenkeel does not know the TimeCacheMap of this version of Storm", e);
    }
  }

  @SuppressWarnings("rawtypes")
  private final class WithoutThread extends Serializer<TimeCacheMap> {
    private final ObjectInstantiator<TimeCacheMap> blanks =
        new StdInstantiatorStrategy().newInstantiatorOf(TimeCacheMap.class);

    @Override
    public void write(Kryo kryo, Output out, TimeCacheMap map) {
      if (!stopped.contains(KeyedFields.read(CLEANER, map))) {
        throw new KryoException(
            "a TimeCacheMap has a thread of its own, unless prepare leaves it directly in a keyed field");
      }
      kryo.writeClassAndObject(
          out,
          new @Nullable Object[] {
            KeyedFields.read(ROTATING, map), KeyedFields.read(CALLBACK, map)
          });
    }

    @Override
    public TimeCacheMap read(Kryo kryo, Input in, Class<? extends TimeCacheMap> type) {
      TimeCacheMap map = blanks.newInstance();
      kryo.reference(map);
      Object[] parts = (Object[]) kryo.readClassAndObject(in);
      try {
        ROTATING.set(map, parts[0]);
        CALLBACK.set(map, parts[1]);
        LOCK.set(map, new Object());
        CLEANER.set(map, stopped.iterator().next());
      } catch (IllegalAccessException e) {
        throw new KryoException(e);
      }
      return map;
    }
  }
}
