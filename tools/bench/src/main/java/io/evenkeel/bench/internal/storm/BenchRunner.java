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
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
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
  static final int WORKERS = 2;
  private static final Duration WARM_UP = Duration.ofSeconds(8);

  private final BenchEffort effort;
  private final Consumer<String> progress;
  private final Map<String, Outcome> outcomes = new HashMap<>();

  private @Nullable ControllerNode controller;
  private int runs;

  /**
   * A run's figures.
   *
   * @param movedBytes what its migrations shipped
   * @param seconds the tuples applied in each second
   * @param pauseMillis each pause that a sender saw
   */
  record Outcome(RunResult result, long movedBytes, List<Long> seconds, List<Double> pauseMillis) {}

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
    return Balancing.defaults().interval(Duration.ofMillis(effort.intervalMillis()));
  }

  /** The controller's address. */
  URI controllerUrl() {
    start();
    return requireNonNull(controller).url();
  }

  /** Runs a peer on a repeat's seed, unless another section already has. */
  Outcome outcome(BenchWorkload workload, GroupingPeer peer, int repeat) {
    return outcomes.computeIfAbsent(
        workload.name() + "/" + peer + "/" + repeat,
        first -> {
          boolean ours = peer.grouping == RunSetup.Grouping.EVENKEEL;
          Balancing balancing = ours ? balancing().algorithm(peer.algorithm()) : balancing();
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
    return driveVia(controllerUrl(), workload, peer, balancing, repeat, driver);
  }

  /** The same, with workers that reach the controller at this address. */
  <T> T driveVia(
      URI url,
      BenchWorkload workload,
      GroupingPeer peer,
      Balancing balancing,
      int repeat,
      Function<LiveRun, T> driver) {
    try (StormCluster storm = startStorm()) {
      return drive(storm, url, workload, peer, balancing, repeat, driver);
    }
  }

  static StormCluster startStorm() {
    StormCluster storm = EmbeddedStorm.startWithNetty(WORKERS);
    // What the last run left would otherwise be copied by this run's collections.
    System.gc();
    return storm;
  }

  /** The same for lean, on a real cluster of its own with two worker JVMs. */
  <T> T driveOnProcesses(
      BenchWorkload workload, Balancing balancing, int repeat, Function<LiveRun, T> driver) {
    URI url = controllerUrl();
    try (StormCluster processes = RunEnvironment.startProcesses(WORKERS)) {
      return drive(processes, url, workload, GroupingPeer.LEAN, balancing, repeat, driver);
    }
  }

  private <T> T drive(
      StormCluster cluster,
      URI url,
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
                workload.traffic(),
                effort.maxPending(),
                cluster instanceof EmbeddedStorm ? PauseReporter.SETTINGS : Map.of()),
            peer.grouping,
            workload.tasks(),
            WORKERS,
            workload.cost(),
            workload.length(),
            balancing,
            workload.stateBytes(),
            workload.traffic().exactlyOnce(),
            peer == GroupingPeer.SPLIT);
    ControllerNode node = requireNonNull(controller);

    boolean ours = peer.grouping == RunSetup.Grouping.EVENKEEL;
    // Storm allows no dot in the name of a topology.
    String name = workload.name().replace('.', '_') + "-" + peer + "-" + runs++;
    try (RowSupplier source = workload.stream().apply(repeat + 1L)) {
      MeasuredRun run =
          new MeasuredRun(setup, source, ours ? new ControllerClient(url.toString()) : null);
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
          BenchWorkload.shift(effort).warmUp(WARM_UP),
          GroupingPeer.LEAN,
          balancing(),
          0,
          LiveRun::outcome);
    }
  }
}
