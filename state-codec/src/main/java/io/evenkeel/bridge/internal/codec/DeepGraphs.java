package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Kryo recurses, so a chain of a thousand objects would overflow a task's stack, and not always at
 * the same length for the writer as for the reader. A deep value gets a thread with a larger one.
 */
final class DeepGraphs {
  private static final int ON_ANY_STACK = 100;
  private static final int MAX_DEPTH = 100_000;

  /** Only what is used of it takes memory. */
  private static final long STACK_BYTES = 4096L * MAX_DEPTH;

  private DeepGraphs() {}

  /** Runs the walk, a second time if it proves deep. */
  static <T> T walk(Kryo kryo, Supplier<T> walk) {
    kryo.setMaxDepth(ON_ANY_STACK);
    try {
      return walk.get();
    } catch (RuntimeException e) {
      if (!isTooDeep(e)) {
        throw e;
      }
    }
    kryo.setMaxDepth(MAX_DEPTH);
    try {
      return CompletableFuture.supplyAsync(
              walk, task -> new Thread(null, task, "evenkeel-deep-state", STACK_BYTES).start())
          .join();
    } catch (CompletionException e) {
      throw isTooDeep(e)
          ? new KryoException("objects are nested more than " + MAX_DEPTH + " deep")
          : new KryoException(e.getCause());
    }
  }

  private static boolean isTooDeep(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            cause ->
                cause instanceof KryoException
                    && String.valueOf(cause.getMessage()).startsWith("Max depth exceeded"));
  }
}
