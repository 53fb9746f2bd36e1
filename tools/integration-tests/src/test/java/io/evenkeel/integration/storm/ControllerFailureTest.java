package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.controller.internal.http.JournalView;
import io.evenkeel.controller.internal.journal.JournalCatalog;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.ControllerCluster;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Controllers in processes of their own, stopped, frozen and killed under a running topology. */
@Tag(ControllerCluster.TAG)
class ControllerFailureTest {
  private static final int TASKS = 3;
  private static final String PUT_OUT = "the cluster has put this node out";
  private static final Routing HASH = Routing.initial(TASKS);

  @TempDir Path folder;

  private final Map<NodeAddress, ChildJvm> nodes = new LinkedHashMap<>();
  private TopologyFixture rig;
  private ControllerClient client;

  @AfterEach
  void stop() {
    nodes.values().forEach(ChildJvm::close);
    if (rig != null) {
      rig.close();
    }
  }

  /** One story, since each start of a node takes seconds. */
  @Test
  void aClusterStartsInAnyOrderOutlastsEachKindOfLossAndStaysOne() throws Exception {
    try (ControllerCluster cluster = new ControllerCluster(folder)) {
      cluster.start(1, 2);
      cluster.awaitMembers(1, 2);
      assertThat(cluster.status(0, 1)).isEqualTo(ClusterMembership.MISSING);
      cluster.start(0);
      ChildJvm seedless = start(FreePorts.free(1).get(0), "--database", cluster.database());
      submit(cluster.seeds());
      cluster.awaitMembers(0, 1, 2);

      int killed = killInMidMigration(cluster);
      assertThat(seedless.awaitExit()).isEqualTo(1);
      assertThat(seedless.output()).contains("is in use by", "--seed-nodes");
      int last = stopOneOfTwo(cluster, killed);
      replaceAFrozenCluster(cluster, last);
      killTheOneOfTwoThatAVoteWouldKeep(cluster);

      long commits = calmDown().commits();
      cluster.killAll();
      awaitEveryKey();
      cluster.start(2);
      assertThat(awaitStatus(status -> true).commits()).isEqualTo(commits);
      awaitCommit();

      assertExact();
      assertThat(
              ControllerCluster.retried(() -> client.get("/api/v1/journal", JournalView.class))
                  .topologies())
          .extracting(JournalView.Topology::name)
          .containsExactly(rig.name);
      assertThatTheJournalCanBeSwept(cluster.database());
    }
  }

  private int killInMidMigration(ControllerCluster cluster) throws Exception {
    rig.probe.inCopy.arm();
    skewTowards(0);
    rig.probe.inCopy.awaitReached();
    TopologyFixture.until("a key changes after its copy", this::aCopyIsStale);
    rig.advanceToPause();

    int killed = cluster.coordinating(0, 1, 2);
    cluster.node(killed).close();
    rig.probe.inPause.release();
    awaitEveryKey();
    awaitStatus(status -> status.commits() > 0);
    String history = ControllerClient.pathOf(rig.name, "count") + "/migrations";
    assertThat(
            ControllerCluster.retried(() -> client.get(history, ApiViews.Migrations.class))
                .migrations())
        .extracting(ApiViews.Migration::abortCause)
        .anySatisfy(cause -> assertThat(cause).contains("coordinator restarted"));
    return killed;
  }

  private int stopOneOfTwo(ControllerCluster cluster, int dead) throws Exception {
    int leaving = cluster.coordinating(others(dead));
    int last = 3 - dead - leaving;
    cluster.node(leaving).interrupt();
    cluster.node(leaving).awaitExit();

    assertThat(cluster.status(leaving, last)).isIn("exiting", ClusterMembership.MISSING);
    awaitCommit();
    assertThat(cluster.node(last).output()).doesNotContain(PUT_OUT);
    return last;
  }

  private void replaceAFrozenCluster(ControllerCluster cluster, int only) throws Exception {
    cluster.node(only).signal("STOP");
    cluster.start(others(only));
    cluster.awaitMembers(others(only));
    cluster.node(only).signal("CONT");

    cluster.node(only).awaitOutput(PUT_OUT);
    cluster.awaitMembers(0, 1, 2);
    awaitCommit();
  }

  private void killTheOneOfTwoThatAVoteWouldKeep(ControllerCluster cluster) throws Exception {
    cluster.node(0).interrupt();
    cluster.awaitMembers(1, 2);
    int killed = cluster.tieWinner(1, 2);
    String said = cluster.node(3 - killed).output();
    cluster.node(killed).close();

    cluster.awaitMembers(3 - killed);
    awaitCommit();
    assertThat(cluster.node(3 - killed).output().substring(said.length())).doesNotContain(PUT_OUT);
  }

  /** The rules are tested on H2. This is their SQL on PostgreSQL. */
  private static void assertThatTheJournalCanBeSwept(String database) throws SQLException {
    JournalCatalog catalog = new JournalCatalog(JournalDatabase.at(database));
    String address = catalog.entries().get(0).address();
    catalog.noteHeard(Map.of(address, Long.MAX_VALUE - 1), 0);

    assertThat(catalog.deleteUnheardSince(Long.MAX_VALUE - 1)).isEmpty();
    assertThat(catalog.deleteUnheardSince(Long.MAX_VALUE)).containsExactly(address);
    assertThat(catalog.entries()).isEmpty();
  }

  private static int[] others(int node) {
    return IntStream.range(0, 3).filter(other -> other != node).toArray();
  }

  /** Has keys move by changing the number of tasks, which a new coordinator goes on with. */
  private void awaitCommit() {
    for (int tasks : List.of(TASKS - 1, TASKS)) {
      ControllerCluster.retried(
          () ->
              client.send(
                  "POST",
                  ControllerClient.pathOf(rig.name, "count") + "/scale",
                  Map.of("tasks", tasks),
                  ApiViews.Operator.class));
      awaitStatus(status -> status.tasks() == tasks && status.work().scalingTo() == null);
    }
  }

  @Test
  void aCommitInTheDefaultJournalSurvivesAKillAndALostJournalIsMendedFromTheWorkers()
      throws Exception {
    NodeAddress address = FreePorts.free(1).get(0);
    start(address, "--data", folder.resolve("data")).awaitOutput("is up at");
    submit(address.toString());
    skewTowards(0);

    long commits = awaitStatus(status -> status.commits() > 0).commits();
    nodes.get(address).close();
    start(address, "--data", folder.resolve("data"));
    assertThat(awaitStatus(status -> true).commits()).isGreaterThanOrEqualTo(commits);

    OperatorStatus before = calmDown();
    nodes.get(address).close();
    start(address, "--data", folder.resolve("empty"));
    OperatorStatus after = awaitStatus(status -> status.phase() == OperatorStatus.Phase.IDLE);
    assertThat(after.commits()).isZero();
    assertThat(after.epoch()).isEqualTo(before.epoch());
    assertThat(after.tableSize()).isEqualTo(before.tableSize()).isPositive();
    skewTowards(1);
    awaitStatus(status -> status.commits() > 0);

    assertExact();
  }

  private ChildJvm start(NodeAddress address, Object... options) throws IOException {
    Object[] args =
        Stream.concat(Stream.of("controller", "--port", address.port()), Arrays.stream(options))
            .toArray();
    nodes.put(address, new ChildJvm(folder, Main.class, args));
    return nodes.get(address);
  }

  private void submit(String controllers) {
    client = new ControllerClient(controllers);
    rig = new TopologyFixture(controllers);
    // The test holds a migration up while it asks nodes that have only just started.
    Balancing balancing =
        Balancing.defaults()
            .migrationTimeout(Duration.ofSeconds(45))
            .interval(Duration.ofMillis(300))
            .algorithm("mixed")
            .tolerance(0.3);
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder
        .setBolt("count", new Skewed(), TASKS, balancing)
        .fieldsGrouping("load", new Fields("key"));
    rig.conf.setNumWorkers(2);
    rig.submit();
    awaitEveryKey();
  }

  private boolean aCopyIsStale() {
    Map<Object, Object> counts = rig.probe.notes("count count");
    return rig.probe.notes("copied").entrySet().stream()
        .anyMatch(copy -> (Long) counts.get(copy.getKey()) > (Long) copy.getValue());
  }

  private void skewTowards(int task) {
    rig.probe.notes("skew").put("task", task);
  }

  /** Makes every tuple free, and waits until no migration can be under way. */
  private OperatorStatus calmDown() {
    rig.probe.notes("skew").clear();
    return awaitStatus(
        status ->
            status.phase() == OperatorStatus.Phase.IDLE
                && status.loads().equals(Collections.nCopies(TASKS, 0.0)));
  }

  /** Waits until each key has applied a tuple that was emitted after this call. */
  private void awaitEveryKey() {
    Map<Object, Object> counts = rig.probe.notes("count count");
    Map<Object, Object> before = rig.probe.emittedCounts();
    TopologyFixture.until(
        "every key advances",
        () ->
            LoadSpout.KEYS.stream()
                .allMatch(
                    key ->
                        (Long) counts.getOrDefault(key, 0L) > (Long) before.getOrDefault(key, 0L)));
  }

  private OperatorStatus awaitStatus(Predicate<OperatorStatus> wanted) {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollInterval(Duration.ofMillis(20))
        .until(() -> client.status(rig.name, "count").filter(wanted), Optional::isPresent)
        .orElseThrow();
  }

  private void assertExact() {
    calmDown();
    rig.drain(2, "count");
    rig.assertExact("count", TASKS);
  }

  /** Only the keys that hash to the task that the test names have a cost. */
  private static final class Skewed extends StallingBolt {
    /** The wait keeps the tasks busy, so that they are worth balancing, and the cores free. */
    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(1_000_000);
      super.execute(input, state, collector);
    }

    @Override
    public double cost(Tuple input, long nanos) {
      Integer home = HASH.taskOf(Key.of(input.getValue(0)));
      return home.equals(probe.notes("skew").get("task")) ? 1 : 0;
    }
  }
}
