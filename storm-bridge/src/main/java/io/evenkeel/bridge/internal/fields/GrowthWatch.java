package io.evenkeel.bridge.internal.fields;

import io.evenkeel.bridge.internal.keyed.TaskSetup;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.storm.task.IErrorReporter;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at a task's first tuples for state that the user forgot to name: a field that grows with
 * most new keys. A cache does that too, so it only warns.
 */
final class GrowthWatch {
  private static final Logger LOG = LoggerFactory.getLogger(GrowthWatch.class);
  private static final int MOST_TUPLES = 10_000;
  private static final int MOST_KEYS = 64;
  private static final int LEAST_GROWTHS = 4;

  /** Enough for a counter that wraps a counter that wraps a map. */
  private static final int DEPTH = 3;

  private final Object bolt;
  private final TaskSetup setup;
  private final Map<Field, Integer> growths = new LinkedHashMap<>();
  private final Map<Class<?>, List<Field>> inner = new HashMap<>();
  private final Set<Long> keys = new HashSet<>();
  private int tuplesLeft = MOST_TUPLES;

  GrowthWatch(Object bolt, KeyedFields fields, TaskSetup setup) {
    this.bolt = bolt;
    this.setup = setup;
    for (Field field : fields.unnamed()) {
      growths.put(field, 0);
      Object value = KeyedFields.read(field, bolt);
      if (fields.all().size() > 0
          && (value instanceof Thread
              || value instanceof java.util.Timer
              || value instanceof java.util.concurrent.Executor)) {
        LOG.warn(
            "'{}' has a thread of its own in the field '{}'. It must not use the keyed fields, which hold another key's values from one moment to the next",
            setup.operator(),
            field.getName());
      }
    }
  }

  boolean watching() {
    return tuplesLeft > 0;
  }

  /** Calls the bolt, and compares sizes if the key with this hash is new. */
  void around(long key, Runnable execute) {
    tuplesLeft = keys.size() < MOST_KEYS ? tuplesLeft - 1 : 0;
    if (!keys.add(key)) {
      execute.run();
      return;
    }
    Map<Field, Long> before = new HashMap<>();
    growths
        .keySet()
        .forEach(field -> before.put(field, sizeOf(KeyedFields.read(field, bolt), DEPTH)));
    execute.run();
    before.forEach(
        (field, size) -> {
          if (sizeOf(KeyedFields.read(field, bolt), DEPTH) > size) {
            onGrowth(field);
          }
        });
  }

  private void onGrowth(Field field) {
    int times = growths.merge(field, 1, Integer::sum);
    if (times >= LEAST_GROWTHS && 2 * times > keys.size()) {
      growths.remove(field);
      LOG.warn(
          "The field '{}' of '{}' grows with the keys, so it may be forgotten state: it stays behind when a key moves. Unless it is a cache or a buffer, name it in keyedFields",
          field.getName(),
          setup.operator());
    }
  }

  /** The entries of the maps and collections in a value, leaving out the task's own objects. */
  @SuppressWarnings("ReferenceEquality")
  private long sizeOf(@Nullable Object value, int depth) {
    if (value == null
        || value == bolt
        || value instanceof IErrorReporter
        || value instanceof TopologyContext) {
      return 0;
    }
    int size = value instanceof HashMap<?, ?> map ? map.size() : FirstValues.sizeOf(value);
    if (size >= 0 || depth == 0) {
      return Math.max(0, size);
    }
    return inner.computeIfAbsent(value.getClass(), GrowthWatch::openFields).stream()
        .mapToLong(field -> sizeOf(KeyedFields.read(field, value), depth - 1))
        .sum();
  }

  private static List<Field> openFields(Class<?> type) {
    try {
      return KeyedFields.fieldsOf(type)
          .filter(field -> !field.getType().isPrimitive() && field.trySetAccessible())
          .toList();
    } catch (LinkageError fieldOfAMissingLibrary) {
      return List.of();
    }
  }
}
