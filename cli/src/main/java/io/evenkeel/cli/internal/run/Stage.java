package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.client.ControllerClient;
import io.evenkeel.cli.internal.embedded.EmbeddedStorm;
import io.evenkeel.controller.EmbeddedController;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The Storm cluster and the controller that runs take place on. */
final class Stage implements AutoCloseable {
  private final EmbeddedStorm storm;
  private final @Nullable CompletableFuture<EmbeddedController> embedded;

  /** Starts Storm, and meanwhile a controller if one is wanted. */
  Stage(int slots, boolean withController) {
    embedded = withController ? CompletableFuture.supplyAsync(EmbeddedController::start) : null;
    try {
      storm = EmbeddedStorm.start(slots);
    } catch (RuntimeException e) {
      closeController(embedded);
      throw e;
    }
  }

  EmbeddedStorm storm() {
    return storm;
  }

  /** The embedded controller, if there is one. */
  @Nullable ControllerClient controller() {
    return embedded == null ? null : new ControllerClient(embedded.join().url());
  }

  @Override
  public void close() {
    try {
      storm.close();
    } finally {
      closeController(embedded);
    }
  }

  private static void closeController(@Nullable CompletableFuture<EmbeddedController> starting) {
    if (starting != null) {
      starting.thenAccept(EmbeddedController::close).exceptionally(neverStarted -> null).join();
    }
  }
}
