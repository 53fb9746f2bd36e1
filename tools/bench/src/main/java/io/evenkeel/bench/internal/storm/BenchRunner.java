package io.evenkeel.bench.internal.storm;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.harness.internal.RunEnvironment;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.harness.internal.cluster.StormCluster;
import io.evenkeel.harness.internal.run.MeasuredRun;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.harness.internal.run.RunSetup;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One controller for all runs, and a new Storm for each: a LocalCluster never lets go of a worker
 * that has ended, so later peers would have a fuller heap.
 */
final class BenchRunner implements AutoCloseable {
  private static final double TOLERANCE = 0.02;

  private static final int WORKER_JVMS = 2;

  private final BenchEffort effort;
  private final Consumer<String> progress;
  private final Map<String, Outcome> outcomes = new HashMap<>();

  private @Nullable ControllerNode controller;
  private int runs;

  /** A run's figures, and the bytes that its migrations shipped. */
  record Outcome(RunResult result, long movedBytes) {}

  BenchRunner(BenchEffort effort, Consumer<String> progress) {
    this.effort = effort;
    this.progress = progress;
  }

  BenchEffort effort() {
    return effort;
  }

  void announce(String step) {
    progress.accept(step);
  }

  Balancing balancing() {
    return Balancing.defaults().interval(effort.intervals(1)).tolerance(TOLERANCE);
  }

  /** Runs a peer on a repeat's seed, unless another section already has. */
  Outcome outcome(BenchWorkload workload, GroupingPeer peer, int repeat) {
    return outcomes.computeIfAbsent(
        workload.name() + "/" + peer + "/" + repeat,
        first -> {
          boolean ours = peer.grouping == RunSetup.Grouping.EVENKEEL;
          Balancing balancing = ours ? balancing().algorithm(peer.toString()) : balancing();
          return drive(workload, peer, balancing, repeat, LiveRun::outcome);
        });
  }

  /** Starts a run, and lets the driver act on it while it lasts. */
  <T> T drive(
      BenchWorkload workload,
      GroupingPeer peer,
      Balancing balancing,
      int repeat,
      Function<LiveRun, T> driver) {
    start();
    try (StormCluster storm = EmbeddedStorm.start(1)) {
      // What the last run left would otherwise be copied by this run's collections.
      System.gc();
      return drive(storm, 1, workload, peer, balancing, repeat, driver);
    }
  }

  /** The same for lean, on a real cluster of its own with two worker JVMs. */
  <T> T driveOnProcesses(
      BenchWorkload workload, Balancing balancing, int repeat, Function<LiveRun, T> driver) {
    start();
    try (StormCluster processes = RunEnvironment.startProcesses(WORKER_JVMS)) {
      return drive(processes, WORKER_JVMS, workload, GroupingPeer.LEAN, balancing, repeat, driver);
    }
  }

  private <T> T drive(
      StormCluster cluster,
      int workers,
      BenchWorkload workload,
      GroupingPeer peer,
      Balancing balancing,
      int repeat,
      Function<LiveRun, T> driver) {
    announce("%s: %s, run %d of %d".formatted(workload.name(), peer, repeat + 1, effort.repeats()));
    RunSetup setup =
        new RunSetup(
            new TunedJob(
                workload.job().apply(peer),
                workload.rate(),
                effort.maxPending(),
                workload.settings()),
            peer.grouping,
            workload.tasks(),
            workers,
            workload.cost(),
            workload.length(),
            balancing);
    ControllerNode node = requireNonNull(controller);

    boolean ours = peer.grouping == RunSetup.Grouping.EVENKEEL;
    String name = workload.name() + "-" + peer + "-" + runs++;
    try (RowSupplier source = workload.stream().apply(repeat + 1L)) {
      MeasuredRun run =
          new MeasuredRun(setup, source, ours ? new ControllerClient(node.url().toString()) : null);
      CompletableFuture<RunResult> result =
          CompletableFuture.supplyAsync(() -> run.on(cluster, name, glimpse -> {}));
      return driver.apply(new LiveRun(name, run, result, node.actors()));
    }
  }

  @Override
  public void close() {
    if (controller != null) {
      controller.close();
    }
  }

  private void start() {
    if (controller == null) {
      announce("starting the controller");
      controller = ControllerNode.start(NodeSettings.embedded());
      // Otherwise the first peer would pay for loading and compiling what all of them use.
      drive(
          BenchWorkload.drift(effort).warmUp(),
          GroupingPeer.LEAN,
          balancing(),
          0,
          LiveRun::outcome);
    }
  }
}
