package io.evenkeel.integration.support;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Questions to a controller's actors. They change nothing, so they are safe to ask again. */
public final class Questions {
  private Questions() {}

  /** Asks until one does not time out, as it can on busy cores. */
  public static <T> T answered(Supplier<CompletionStage<T>> question) {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInSameThread()
        .ignoreExceptionsMatching(e -> e.getCause() instanceof TimeoutException)
        .until(() -> question.get().toCompletableFuture().join(), Objects::nonNull);
  }
}
