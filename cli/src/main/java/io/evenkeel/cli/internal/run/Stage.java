package io.evenkeel.cli.internal.run;

import io.evenkeel.cli.internal.client.ControllerClient;
import io.evenkeel.cli.internal.embedded.EmbeddedStorm;
import io.evenkeel.cli.internal.embedded.ProcessCluster;
import io.evenkeel.cli.internal.embedded.StormCluster;
import io.evenkeel.cli.internal.harness.FeedSpout;
import io.evenkeel.controller.EmbeddedController;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The Storm cluster and the controller that runs take place on. */
public final class Stage implements AutoCloseable {
  /** For a worker process to hand in its final state. */
  private static final Duration GRACE = Duration.ofSeconds(60);

  private final StormCluster storm;
  private final @Nullable CompletableFuture<EmbeddedController> embedded;

  /** With Storm in this JVM. */
  Stage(int slots, boolean withController) {
    this(slots, false, withController);
  }

  /** Starts Storm, and meanwhile a controller if one is wanted. */
  Stage(int slots, boolean processes, boolean withController) {
    embedded = withController ? CompletableFuture.supplyAsync(EmbeddedController::start) : null;
    try {
      storm = processes ? startProcesses(slots) : EmbeddedStorm.start(slots);
    } catch (RuntimeException e) {
      closeController(embedded);
      throw e;
    }
  }

  /** A cluster for one run: after a kill, its supervisor stands still for the whole grace. */
  public static StormCluster startProcesses(int slots) {
    return ProcessCluster.start(slots, GRACE, List.of(FeedSpout.class, Job.class));
  }

  StormCluster storm() {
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
