package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.NodeHealth;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Controllers in processes of their own, killed under a running topology. */
class ControllerFailureTest {
  private static final int TASKS = 3;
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

  @Test
  void aClusterSurvivesTheLossOfANodeInMidMigrationAndTheTopologyThatOfAll() throws Exception {
    try (EmbeddedPostgres postgres = EmbeddedPostgres.start()) {
      String database = postgres.getJdbcUrl("postgres", "postgres");
      List<NodeAddress> addresses = FreePorts.free(3);
      String seeds = addresses.stream().map(Object::toString).collect(Collectors.joining(","));
      for (NodeAddress address : addresses) {
        start(address, "--database", database, "--seed-nodes", seeds);
      }
      for (ChildJvm node : nodes.values()) {
        node.awaitOutput("is up at");
      }
      submit(seeds);
      rig.probe.inCopy.arm();
      skewTowards(0);
      rig.probe.inCopy.awaitReached();
      TopologyFixture.until("a key changes after its copy", this::aCopyIsStale);
      rig.advanceToPause();

      nodes.remove(addresses.stream().filter(this::coordinates).findFirst().orElseThrow()).close();
      long killed = System.nanoTime();
      rig.probe.inPause.release();
      awaitEveryKey();
      System.out.println("Keys flowed again after " + Duration.ofNanos(System.nanoTime() - killed));
      awaitStatus(status -> status.commits() > 0);
      assertThat(awaitStatus(status -> true).lastAbort()).contains("coordinator restarted");

      long commits = calmDown().commits();
      nodes.values().forEach(ChildJvm::close);
      awaitEveryKey();
      start(addresses.get(0), "--database", database, "--seed-nodes", seeds);
      assertThat(awaitStatus(status -> true).commits()).isEqualTo(commits);
      skewTowards(1);
      awaitStatus(status -> status.commits() > commits);

      assertExact();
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
    Balancing balancing =
        Balancing.defaults().interval(Duration.ofMillis(300)).algorithm("mixed").tolerance(0.3);
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder
        .setBolt("count", new Skewed(), TASKS, balancing)
        .fieldsGrouping("load", new Fields("key"));
    rig.conf.setNumWorkers(2);
    rig.submit();
    awaitEveryKey();
  }

  private boolean coordinates(NodeAddress node) {
    return new ControllerClient(node.toString()).get("/health", NodeHealth.class).coordinators()
        > 0;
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
