package io.evenkeel.harness.internal;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.EmbeddedController;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.harness.internal.cluster.ProcessCluster;
import io.evenkeel.harness.internal.cluster.StormCluster;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.topology.FeedSpout;
import io.evenkeel.harness.internal.workload.Q5Job;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The Storm cluster and the controller that runs take place on. */
public final class RunEnvironment implements AutoCloseable {
  /** For a worker process to hand in its final state. */
  private static final Duration GRACE = Duration.ofSeconds(60);

  private final StormCluster storm;
  private final @Nullable CompletableFuture<EmbeddedController> embedded;

  /** With Storm in this JVM. */
  public RunEnvironment(int slots, boolean withController) {
    this(slots, false, withController);
  }

  /** Starts Storm, and meanwhile a controller if one is wanted. */
  public RunEnvironment(int slots, boolean processes, boolean withController) {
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
    return ProcessCluster.start(slots, GRACE, List.of(FeedSpout.class, Job.class, Q5Job.class));
  }

  public StormCluster storm() {
    return storm;
  }

  /** The embedded controller, if there is one. */
  public @Nullable ControllerClient controller() {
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
