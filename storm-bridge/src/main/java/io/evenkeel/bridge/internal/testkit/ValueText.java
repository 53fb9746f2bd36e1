package io.evenkeel.bridge.internal.testkit;

import io.evenkeel.bridge.internal.fields.KeyedFields;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.task.IErrorReporter;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Spells a value out by its contents, so that equal values from two runs give equal text. */
final class ValueText {
  /** Keeps a field that holds a whole library's objects from taking for ever. */
  private static final int MAX_DEPTH = 12;

  private final Set<Object> open = Collections.newSetFromMap(new IdentityHashMap<>());

  private ValueText() {}

  static String of(@Nullable Object value) {
    return new ValueText().spell(value);
  }

  /** Each of the object's own fields that can be read, by name. */
  static Map<String, @Nullable Object> fieldsOf(Object owner) {
    Map<String, @Nullable Object> values = new TreeMap<>();
    KeyedFields.fieldsOf(owner.getClass())
        .filter(field -> !field.isSynthetic() && field.trySetAccessible())
        .forEach(field -> values.putIfAbsent(field.getName(), KeyedFields.read(field, owner)));
    return values;
  }

  private String spell(@Nullable Object value) {
    if (value instanceof String text) {
      return '"' + text + '"';
    } else if (value == null || value instanceof Number || value instanceof Enum) {
      return String.valueOf(value);
    } else if (isTaskObject(value) || open.size() == MAX_DEPTH || !open.add(value)) {
      return "...";
    }
    String text = spellParts(value);
    open.remove(value);
    return text;
  }

  private String spellParts(Object value) {
    if (value instanceof Tuple tuple) {
      return spell(tuple.getValues());
    } else if (value instanceof Map<?, ?> map) {
      return join(map.entrySet().stream().map(this::spell), !(map instanceof SortedMap));
    } else if (value instanceof Map.Entry<?, ?> entry) {
      return spell(entry.getKey()) + "=" + spell(entry.getValue());
    } else if (value instanceof Collection<?> items) {
      return join(
          items.stream().map(this::spell),
          items instanceof PriorityQueue
              || (items instanceof Set && !(items instanceof SortedSet)));
    } else if (value.getClass().isArray()) {
      return join(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> spell(Array.get(value, i))),
          false);
    } else if (value instanceof Optional<?> optional) {
      return join(optional.stream().map(this::spell), false);
    } else if (value.getClass().getModule().isNamed()
        && value.getClass().getName().startsWith("java")) {
      // The JDK's fields are closed, but its values print their contents.
      return value
          .toString()
          .replace("@" + Integer.toHexString(System.identityHashCode(value)), "");
    }
    return value.getClass().getSimpleName() + spell(fieldsOf(value));
  }

  private static boolean isTaskObject(Object value) {
    return value instanceof IErrorReporter
        || value instanceof TopologyContext
        || value instanceof IComponent
        || value instanceof Logger
        || value instanceof Thread
        || value instanceof ClassLoader;
  }

  private static String join(Stream<String> parts, boolean unordered) {
    return (unordered ? parts.sorted() : parts).toList().toString();
  }
}
