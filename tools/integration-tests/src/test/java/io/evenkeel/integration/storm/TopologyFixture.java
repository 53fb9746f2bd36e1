package io.evenkeel.integration.storm;

import static io.evenkeel.integration.support.Questions.answered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.TopologyBalancer;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.integration.support.QuietConfig;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.lang.reflect.Field;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.LocalCluster;
import org.apache.storm.ProcessSimulator;
import org.apache.storm.executor.Executor;
import org.apache.storm.generated.StormTopology;

/** One test's topology, on a Storm cluster and a controller that all such tests share. */
final class TopologyFixture implements AutoCloseable {
  static final Balancing MANUAL = Balancing.defaults().manual().interval(Duration.ofMillis(200));

  /** The shared controller's database. */
  static final String JOURNAL = "jdbc:h2:mem:shared-journal";

  private static final AtomicInteger NUMBERS = new AtomicInteger();

  final String name;
  final TopologyProbe probe;
  final BalancedTopologyBuilder builder;
  final Config conf = QuietConfig.create();

  private final Random random = new Random(1);
  private final Map<String, OperatorId> ids = new HashMap<>();
  private EmbeddedStorm storm;
  private String stormId;

  /** Started on first use. Storm's shutdown hook ends it with the JVM. */
  private static final class SharedStorm {
    /** By default, workers take up to ten seconds to notice that they are deactivated. */
    static final EmbeddedStorm STORM =
        EmbeddedStorm.start(8, cluster -> cluster.withDaemonConf(Config.TASK_REFRESH_POLL_SECS, 1));
  }

  private static final class SharedController {
    static final ControllerNode NODE =
        ControllerNode.start(
            new NodeSettings(
                    NodeSettings.embedded().address(),
                    List.of(),
                    JournalDatabase.at(JOURNAL),
                    ConfigFactory.empty())
                .with("akka.actor.serialize-messages = on"));
  }

  TopologyFixture() {
    this(controller().toString());
  }

  TopologyFixture(String controllers) {
    this(controllers, "test-" + NUMBERS.incrementAndGet());
  }

  TopologyFixture(String controllers, String name) {
    this.name = name;
    this.probe = TopologyProbe.of(name);
    builder = new BalancedTopologyBuilder(controllers);
    conf.setMaxSpoutPending(200);
  }

  static URI controller() {
    return SharedController.NODE.url();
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
    String ended = stormId;
    close();
    // Until then its spout would take the script that is meant for the next.
    until("its workers have ended", () -> executorsOf(ended).isEmpty());
    until("the name is free", () -> storm().isTopologyNameAllowed(name));
    return new TopologyFixture(controller().toString(), name);
  }

  void submit() {
    submitTo(SharedStorm.STORM);
  }

  void submit(StormTopology topology) {
    storm = SharedStorm.STORM;
    stormId = storm.submit(name, conf, topology);
  }

  TopologyBalancer balancer() {
    return new TopologyBalancer(SharedController.NODE.url().toString());
  }

  void submitTo(EmbeddedStorm cluster) {
    storm = cluster;
    stormId = storm.submit(name, conf, builder.createTopology(conf));
  }

  <T> T ask(String operator, BiFunction<ClusterActors, OperatorId, CompletionStage<T>> request) {
    return request.apply(SharedController.NODE.actors(), id(operator)).toCompletableFuture().join();
  }

  OperatorStatus status(String operator) {
    OperatorId id = id(operator);
    return answered(() -> SharedController.NODE.actors().status(id));
  }

  /** Starts a migration, and does not wait for it. */
  void move(String operator, Map<?, Integer> places) {
    List<TableEntry> entries =
        places.entrySet().stream()
            .map(place -> new TableEntry(Key.of(place.getKey()), place.getValue()))
            .toList();
    ask(operator, (actors, id) -> actors.move(id, entries));
  }

  /** Starts to split a key over these tasks, or to join it if there are none. */
  void split(String operator, Object key, List<Integer> tasks) {
    ask(operator, (actors, id) -> actors.split(id, Key.of(key), tasks));
  }

  /** Moves a key of a {@link StallingBolt}, and returns once its gainer has stopped in the copy. */
  void stallInCopy(String operator, Object key, int task) {
    probe.inCopy.arm();
    move(operator, Map.of(key, task));
    probe.inCopy.awaitReached();
  }

  /** The same, but in the pause. To get there, it sends the key one tuple during the copy. */
  void stallInPause(String operator, Object key, int task) {
    stallInCopy(operator, key, task);
    send(operator, key);
    advanceToPause();
  }

  /** Lets a stalled copy end, and stalls the pause. A key must have changed since it was copied. */
  void advanceToPause() {
    probe.inPause.arm();
    probe.inCopy.release();
    probe.inPause.awaitReached();
  }

  /** Returns once the operator has this many active tasks. */
  void scale(String operator, int tasks) {
    ask(operator, (actors, id) -> actors.scale(id, tasks));
    until(operator + " has scaled", () -> status(operator).tasks() == tasks);
    awaitIdle(operator);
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

  /** Kills the topology, and checks that a {@link WitnessBolt} got each tuple once and in order. */
  void assertExact(String operator, int tasks) {
    assertThat(finalCounts(operator, tasks)).isEqualTo(probe.emittedCounts());
    assertThat(probe.failed).isEmpty();
    assertThat(Set.copyOf(probe.violations)).isEmpty();
  }

  LocalCluster storm() {
    return storm.cluster();
  }

  /** The most emits that wait in any executor for room in a queue. Storm has no metric for it. */
  int mostPendingEmits() throws ReflectiveOperationException {

    return executors().stream().mapToInt(each -> each.getPendingEmits().size()).max().orElse(0);
  }

  /** Storm's executors of this topology. */
  List<Executor> executors() throws ReflectiveOperationException {
    return executorsOf(stormId);
  }

  private static List<Executor> executorsOf(String stormId) throws ReflectiveOperationException {
    List<Executor> found = new ArrayList<>();
    for (Object worker : ProcessSimulator.getAllProcessHandles()) {
      for (Object running : (List<?>) ((AtomicReference<?>) read(worker, "executorsAtom")).get()) {
        Executor executor = (Executor) read(running, "executor");
        if (executor.getStormId().equals(stormId)) {
          found.add(executor);
        }
      }
    }
    return found;
  }

  /** What a component has reported to Storm's UI. */
  List<String> errors(String component) throws Exception {
    return storm().getTopologyInfo(stormId).get_errors().get(component).stream()
        .map(error -> error.get_error())
        .toList();
  }

  @Override
  public void close() {
    probe.releaseStalls();
    kill();
  }

  /** Kills the topology, and leaves the probe's stalls as they are. */
  void kill() {
    if (stormId != null) {
      storm.kill(name);
      stormId = null;
    }
  }

  private static Object read(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  private OperatorId id(String operator) {
    until(
        operator + " is known",
        () -> {
          if (!ids.containsKey(operator)) {
            answered(SharedController.NODE.actors()::operators).stream()
                .map(OperatorStatus::id)
                .filter(id -> id.topology().equals(name))
                // An earlier submission of this name may still be listed.
                .filter(id -> stormId == null || id.run().startsWith(stormId + "-"))
                .forEach(id -> ids.put(id.operator(), id));
          }
          return ids.containsKey(operator);
        });
    return ids.get(operator);
  }
}
