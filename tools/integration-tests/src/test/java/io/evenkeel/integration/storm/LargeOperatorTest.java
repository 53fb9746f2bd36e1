package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;

class LargeOperatorTest {
  private static final int TASKS = 256;
  private static final int KEYS = 51_000;
  private static final int PARTS = 4;

  /** The workers' node hosts no actor, so that every message crosses Akka's remoting. */
  @Test
  void aTableOfFiftyThousandAndAnOperatorOf256TasksWorkAcrossNodes() {
    List<NodeAddress> addresses = FreePorts.free(2);
    try (ControllerNode edge = node(addresses.get(0), addresses, "edge");
        TopologyFixture rig = new TopologyFixture(edge.url().toString())) {
      ControllerClient client = new ControllerClient(edge.url().toString());
      Supplier<Optional<OperatorStatus>> status = () -> client.status(rig.name, "count");
      OperatorStatus balanced;
      try (ControllerNode host = node(addresses.get(1), addresses, "host")) {
        submit(rig);
        awaitStatus(status, now -> true);
        emitEachKey(rig, 1);
        OperatorStatus unplanned = awaitStatus(status, now -> true);
        OperatorId id = unplanned.id();
        for (int part = 0; part < PARTS; part++) {
          moveUntilCommitted(host, nextDoor(part), status);
        }
        balanced = awaitLargeTable(status);
        assertThat(balanced.movedKeys()).isEqualTo(KEYS);
        host.actors().rebalance(id).toCompletableFuture().join();
        awaitStatus(status, now -> !now.reason().equals(unplanned.reason()));
        balanced = awaitLargeTable(status);
      }

      // A node with an empty journal fetches the table from a worker, and sends it to all.
      try (ControllerNode successor = node(addresses.get(1), addresses, "host")) {
        assertThat(successor.awaitJoined(Duration.ofMinutes(1))).isTrue();
        OperatorStatus adopted = awaitLargeTable(status);
        assertThat(adopted.commits()).isZero();
        assertThat(adopted.tableSize()).isEqualTo(balanced.tableSize());
        emitEachKey(rig, 2);
      }

      Map<Object, Object> counts = rig.finalCounts("count", TASKS);
      assertThat(counts).hasSize(KEYS);
      assertThat(Set.copyOf(counts.values())).containsExactly(2L);
      assertThat(rig.probe.violations).isEmpty();
    }
  }

  private static void submit(TopologyFixture rig) {
    Balancing balancing =
        TopologyFixture.MANUAL
            .interval(Duration.ofSeconds(8))
            .algorithm("mixed")
            .maxTableSize(KEYS)
            .tolerance(1000)
            .migrationTimeout(Duration.ofMinutes(1));
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new WitnessBolt(), 4, balancing)
        .setNumTasks(TASKS)
        .fieldsGrouping("script", new Fields("key"));
    rig.conf.setNumWorkers(2);
    rig.conf.setMaxSpoutPending(5000);
    rig.submit();
  }

  /**
   * Tasks give a batch up if busy cores silence the coordinator for a second, and nothing retries
   * it.
   */
  private static void moveUntilCommitted(
      ControllerNode host, List<TableEntry> places, Supplier<Optional<OperatorStatus>> status) {
    OperatorStatus first = awaitStatus(status, now -> true);
    OperatorStatus last = first;
    while (last.commits() == first.commits()) {
      assertThat(last.aborts() - first.aborts()).as(last.lastAbort()).isLessThan(5);
      long ended = last.commits() + last.aborts();
      try {
        host.actors().move(first.id(), places).toCompletableFuture().join();
      } catch (CompletionException e) {
        // A busy coordinator still gets to the request, so it must not be sent again.
        assertThat(e).hasCauseInstanceOf(TimeoutException.class);
      }
      last = awaitStatus(status, now -> now.commits() + now.aborts() > ended);
    }
  }

  /** Puts each of a part of the keys on the task after its home. */
  private static List<TableEntry> nextDoor(int part) {
    Routing hash = Routing.initial(TASKS);
    return IntStream.range(0, KEYS)
        .mapToObj(n -> Key.of("key" + n))
        .filter(key -> hash.taskOf(key) % PARTS == part)
        .map(key -> new TableEntry(key, (hash.taskOf(key) + 1) % TASKS))
        .toList();
  }

  private static void emitEachKey(TopologyFixture rig, int round) {
    IntStream.range(0, KEYS).forEach(key -> rig.probe.script.add(ScriptSpout.tuple("key" + key)));
    TopologyFixture.until("all are applied", () -> rig.probe.count("count") == (long) round * KEYS);
  }

  private static OperatorStatus awaitLargeTable(Supplier<Optional<OperatorStatus>> status) {
    return awaitStatus(
        status, now -> now.phase() == OperatorStatus.Phase.IDLE && now.tableSize() >= 50_000);
  }

  /** A request can time out while the table is being moved. */
  private static OperatorStatus awaitStatus(
      Supplier<Optional<OperatorStatus>> status, Predicate<OperatorStatus> wanted) {
    return await()
        .atMost(Duration.ofMinutes(5))
        .until(() -> status.get().filter(wanted), Optional::isPresent)
        .orElseThrow();
  }

  private static ControllerNode node(NodeAddress address, List<NodeAddress> seeds, String role) {
    return ControllerNode.start(
        new NodeSettings(
                address, seeds.subList(0, 1), JournalDatabase.inMemory(), ConfigFactory.empty())
            .with("akka.cluster { roles = [" + role + "], sharding.role = host }"));
  }
}
