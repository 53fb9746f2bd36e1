package io.evenkeel.bridge.internal.codec;

import java.lang.reflect.Array;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A value as maps, lists, text and numbers, for a reader that need not have its classes. */
final class StateOutline {
  private static final int MAX_DEPTH = 50;

  private final RemovedFields removed;
  private final Set<Object> open = Collections.newSetFromMap(new IdentityHashMap<>());

  StateOutline(RemovedFields removed) {
    this.removed = removed;
  }

  @Nullable Object of(@Nullable Object value) {
    if (value == null || value instanceof Number || value instanceof Boolean) {
      return value;
    } else if (value instanceof byte[] bytes) {
      return "0x" + HexFormat.of().formatHex(bytes);
    } else if (open.size() == MAX_DEPTH || !open.add(value)) {
      return "...";
    }
    Object outline = parts(value);
    open.remove(value);
    return outline;
  }

  private @Nullable Object parts(Object value) {
    Object contents = removed.contentsOf(value);
    String flaw = removed.flawOf(value);
    if (contents != null) {
      return of(contents);
    } else if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .mapToObj(i -> of(Array.get(value, i)))
          .toList();
    } else if (flaw != null) {
      return "(not shown: " + flaw + ")";
    } else if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      map.forEach((key, item) -> entries.put(String.valueOf(of(key)), of(item)));
      return entries;
    } else if (value instanceof Collection<?> items) {
      return items.stream().map(this::of).toList();
    } else if (value instanceof Optional<?> optional) {
      return of(optional.orElse(null));
    } else if (value instanceof Enum || JdkAccess.isJdk(value.getClass())) {
      return value.toString();
    }
    Map<String, @Nullable Object> fields = new TreeMap<>();
    ClassLayout.lineage(value.getClass()).stream()
        .flatMap(ClassLayout::fieldsOf)
        .forEach(field -> fields.put(field.getName(), of(FieldAccess.of(field).get(value))));
    return fields;
  }
}
