package io.evenkeel.bridge.internal.codec;

import static java.util.Objects.requireNonNull;

/** Finds the code that a thread was given to run, which the JDK keeps to itself. */
public final class ThreadWork {
  private ThreadWork() {}

  public static Object of(Thread thread) {
    // Java 19 moved it.
    return Runtime.version().feature() < 19
        ? read(thread, "target")
        : read(read(thread, "holder"), "task");
  }

  private static Object read(Object owner, String name) {
    try {
      return requireNonNull(FieldAccess.of(owner.getClass().getDeclaredField(name)).get(owner));
    } catch (NoSuchFieldException e) {
      throw JdkAccess.failure(owner.getClass(), e);
    }
  }
}
