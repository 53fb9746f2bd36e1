package io.evenkeel.bridge.internal.codec;

import java.util.Collections;
import java.util.Set;

/** Looks behind the wrappers of {@link Collections}, such as a synchronized map. */
public final class JdkWrappers {
  private static final Set<String> INNER = Set.of("m", "c");

  private JdkWrappers() {}

  /** The map or collection that does the work. */
  public static Object unwrap(Object value) {
    if (value.getClass().getNestHost() != Collections.class) {
      return value;
    }
    return ClassLayout.lineage(value.getClass()).stream()
        .flatMap(ClassLayout::fieldsOf)
        .filter(field -> INNER.contains(field.getName()))
        .findFirst()
        .map(field -> FieldAccess.of(field).get(value))
        .map(JdkWrappers::unwrap)
        .orElse(value);
  }
}
