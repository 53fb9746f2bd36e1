package io.evenkeel.integration.storm;

import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.storm.Config;

/** One test's topology, on a Storm cluster and a controller that all such tests share. */
final class TopologyFixture implements AutoCloseable {
  static final Balancing MANUAL = Balancing.defaults().manual().interval(Duration.ofMillis(200));

  private static final AtomicInteger NUMBERS = new AtomicInteger();

  final String name;
  final TopologyProbe probe;
  final BalancedTopologyBuilder builder;
  final Config conf = new Config();

  private final Random random = new Random(1);
  private final Map<String, OperatorId> ids = new HashMap<>();
  private String stormId;

  /** Started on first use. Storm's shutdown hook ends it with the JVM. */
  private static final class Shared {
    static final EmbeddedStorm STORM = EmbeddedStorm.start(8);
    static final ControllerNode NODE =
        ControllerNode.start(NodeSettings.embedded().with("akka.actor.serialize-messages = on"));
  }

  TopologyFixture() {
    this(Shared.NODE.url().toString());
  }

  TopologyFixture(String controllers) {
    this(controllers, "test-" + NUMBERS.incrementAndGet());
  }

  private TopologyFixture(String controllers, String name) {
    this.name = name;
    this.probe = TopologyProbe.of(name);
    builder = new BalancedTopologyBuilder(controllers);
    conf.setMaxSpoutPending(200);
  }

  static void until(String what, Callable<Boolean> condition) {
    await(what)
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .pollInSameThread()
        .until(condition);
  }

  /** A key that starts on the given task. */
  static String keyOn(int task, int tasks, String prefix) {
    Routing routing = Routing.initial(tasks);
    return IntStream.iterate(0, n -> n + 1)
        .mapToObj(n -> prefix + n)
        .filter(key -> routing.taskOf(Key.of(key)) == task)
        .findFirst()
        .orElseThrow();
  }

  /** Kills the topology, and gives a rig for another of the same name, with the same probe. */
  TopologyFixture again() {
    close();
    until("the name is free", () -> Shared.STORM.cluster().isTopologyNameAllowed(name));
    return new TopologyFixture(Shared.NODE.url().toString(), name);
  }

  void submit() {
    stormId = Shared.STORM.submit(name, conf, builder.createTopology(conf));
  }

  <T> T ask(String operator, BiFunction<ClusterActors, OperatorId, CompletionStage<T>> request) {
    return request.apply(Shared.NODE.actors(), id(operator)).toCompletableFuture().join();
  }

  OperatorStatus status(String operator) {
    return ask(operator, ClusterActors::status);
  }

  /** Starts a migration, and does not wait for it. */
  void move(String operator, Map<?, Integer> places) {
    List<TableEntry> entries =
        places.entrySet().stream()
            .map(place -> new TableEntry(Key.of(place.getKey()), place.getValue()))
            .toList();
    ask(operator, (actors, id) -> actors.move(id, entries));
  }

  void awaitIdle(String operator) {
    until(operator + " is idle", () -> status(operator).phase() == OperatorStatus.Phase.IDLE);
  }

  /** Moves a random third of each operator's keys, all operators at once, this many times. */
  void churn(int rounds, Map<String, List<Object>> keysByOperator) {
    for (int round = 0; round < rounds; round++) {
      keysByOperator.forEach(
          (operator, keys) -> {
            int tasks = status(operator).tasks();
            Map<Object, Integer> places = new HashMap<>();
            while (places.size() <= keys.size() / 3) {
              places.put(keys.get(random.nextInt(keys.size())), random.nextInt(tasks));
            }
            move(operator, places);
          });
      keysByOperator.keySet().forEach(this::awaitIdle);
    }
  }

  /** Emits one tuple for the key, and waits until the operator has applied it. */
  void send(String operator, Object key) {
    long before = probe.count(operator);
    probe.script.add(ScriptSpout.tuple(key));
    until(key + " is applied", () -> probe.count(operator) > before);
  }

  /** Stops the {@link LoadSpout}s, and waits until each operator has applied all their tuples. */
  void drain(int spouts, String... operators) {
    probe.stopped = true;
    until("the spouts stop", () -> probe.count("stopped spouts") == spouts);
    until("all is acked", probe.unacked::isEmpty);
    for (String operator : operators) {
      until(operator + " has it all", () -> probe.count(operator) >= probe.emittedTotal());
    }
  }

  /** Kills the topology, and gives a {@link WitnessBolt}'s counts from its tasks' final state. */
  Map<Object, Object> finalCounts(String operator, int tasks) {
    close();
    until(operator + " has ended", () -> probe.count(operator + " ended") == tasks);
    return probe.notes(operator + " final");
  }

  /** What a component has reported to Storm's UI. */
  List<String> errors(String component) throws Exception {
    return Shared.STORM.cluster().getTopologyInfo(stormId).get_errors().get(component).stream()
        .map(error -> error.get_error())
        .toList();
  }

  @Override
  public void close() {
    probe.gate.countDown();
    kill();
  }

  /** Kills the topology, and leaves the probe's gate as it is. */
  void kill() {
    if (stormId != null) {
      Shared.STORM.kill(name);
      stormId = null;
    }
  }

  private OperatorId id(String operator) {
    until(
        operator + " is known",
        () -> {
          if (!ids.containsKey(operator)) {
            Shared.NODE.actors().operators().toCompletableFuture().join().stream()
                .map(OperatorStatus::id)
                .filter(id -> id.topology().equals(name))
                .forEach(id -> ids.put(id.operator(), id));
          }
          return ids.containsKey(operator);
        });
    return ids.get(operator);
  }
}
