package io.evenkeel.integration.run;

import static io.evenkeel.integration.support.Questions.answered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.harness.internal.cluster.ProcessCluster;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.FeedServer;
import io.evenkeel.harness.internal.run.RowFeed;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.run.RunStatistics;
import io.evenkeel.harness.internal.topology.FeedClientHook;
import io.evenkeel.harness.internal.topology.FeedSpout;
import io.evenkeel.harness.internal.topology.MeteredBolt;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.integration.support.QuietConfig;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.storm.Config;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Worker processes end under a topology whose state is in PostgreSQL. */
class WorkerCrashIT {
  private static final int SPOUTS = 3;
  private static final int TASKS = 6;
  private static final String NAME = "count";

  @TempDir Path folder;

  private final Ending source = new Ending();
  private final RowFeed feed = new RowFeed(CountingJob.COUNT, source, null);
  private final RunStatistics tally = new RunStatistics(SPOUTS, TASKS, 0, Duration.ofDays(1));
  private final Random random = new Random(1);
  private ControllerNode controller;

  /** Zipf keys, until the test has seen enough. */
  private static final class Ending implements RowSupplier {
    final RowSupplier keys = new ZipfSource(ZipfSpec.parse("keys=500,z=0.85"), TASKS);
    final Set<String> seen = ConcurrentHashMap.newKeySet();
    volatile boolean ended;

    @Override
    public int width() {
      return 1;
    }

    @Override
    public List<String> next(Duration elapsed) {
      List<String> row = keys.next(elapsed);
      seen.addAll(row);
      return ended ? null : row;
    }

    @Override
    public OptionalLong events() {
      return OptionalLong.empty();
    }

    @Override
    public int eventsPerRow() {
      return 1;
    }

    @Override
    public void close() {}
  }

  @Test
  void afterAKillInMidMigrationAndARebalanceNoCountIsShortNorOverByMoreThanItsReplays()
      throws Exception {
    List<Class<?>> packages = List.of(FeedSpout.class, TrappedBolt.class);
    try (ProcessCluster storm = ProcessCluster.start(3, Duration.ofSeconds(8), packages);
        LocalPostgres postgres = new LocalPostgres();
        ControllerNode node = ControllerNode.start(NodeSettings.embedded());
        FeedServer server = FeedServer.start(feed, tally)) {
      controller = node;
      submit(storm, server, postgres.url());
      awaitFlowAndMigrate();

      MigrationTrap trap = new MigrationTrap(folder);
      trap.set();
      moveKeys();
      until(
          "a gainer has the state of paused keys in flight",
          () -> trap.caughtInPause(this::status).isPresent());
      assertThat(status().phase()).isEqualTo(OperatorStatus.Phase.MIGRATING);
      assertThat(trap.caughtInPause(this::status).orElseThrow().destroyForcibly()).isTrue();
      until("the migration aborts", () -> status().aborts() > 0);
      awaitFlowAndMigrate();
      long replayedAfterKill = feed.replayed();
      assertThat(replayedAfterKill).isPositive();

      storm.rebalance(NAME, 3);
      until("the workers end", () -> feed.replayed() > replayedAfterKill);
      awaitFlowAndMigrate();
      assertThat(storm.ask(nimbus -> nimbus.getTopologySummaryByName(NAME)).get_num_workers())
          .isEqualTo(3);

      source.ended = true;
      until("all is acked", feed::done);
      tally.onEnding();
      storm.kill(NAME);
      until("the tasks hand in their state", tally::hasAllResults);
    }

    long counted = tally.counts().values().stream().mapToLong(Long::longValue).sum();
    System.out.printf(
        "%d events, %d counted, %d replayed%n", feed.events(), counted, feed.replayed());
    assertThat(feed.wrongKeys(tally.counts())).isZero();
    assertThat(tally.scatteredKeys()).isZero();
    assertThat(feed.replayed()).as("or the bound says little").isLessThan(feed.events() / 2);
  }

  private void submit(ProcessCluster storm, FeedServer server, String database) {
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controller.url().toString());
    builder.addWorkerHook(new FeedClientHook(server.address()));
    builder.setSpout("feed", new FeedSpout(new RowUnpacker.AsItIs(List.of("key")), 0), SPOUTS);
    builder
        .setBolt(
            NAME,
            new MeteredBolt<>(
                new TrappedBolt(new MigrationTrap(folder)),
                Duration.ZERO,
                true,
                ResultReader.counts()),
            TASKS,
            Balancing.defaults().manual().store(StateStore.jdbc(database)))
        .fieldsGrouping("feed", new Fields("key"));
    Config conf = QuietConfig.create();
    conf.setNumWorkers(2);
    conf.setMaxSpoutPending(300);
    conf.setMessageTimeoutSecs(5);
    storm.submit(NAME, conf, builder.createTopology());
  }

  /** Waits until every task works, and then until a migration commits. */
  private void awaitFlowAndMigrate() throws Exception {
    RunStatistics.Sample before = tally.sample();
    until(
        "every task applies tuples",
        () -> tally.sample().since(before).loads().stream().allMatch(load -> load > 3000));
    long commits = status().commits();
    until(
        "a migration commits",
        () -> {
          OperatorStatus status = status();
          if (status.commits() == commits && status.phase() == OperatorStatus.Phase.IDLE) {
            moveKeys();
          }
          return status.commits() > commits && status.phase() == OperatorStatus.Phase.IDLE;
        });
  }

  private void moveKeys() {
    List<TableEntry> places =
        source.seen.stream()
            .filter(key -> random.nextInt(3) == 0)
            .map(key -> new TableEntry(Key.of(key), random.nextInt(TASKS)))
            .toList();
    controller.actors().move(status().id(), places).toCompletableFuture().join();
  }

  private OperatorStatus status() {
    OperatorId id = answered(controller.actors()::operators).get(0).id();
    return answered(() -> controller.actors().status(id));
  }

  private static void until(String what, Callable<Boolean> condition) {
    await(what)
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(10))
        .pollInSameThread()
        .until(condition);
  }
}
