package io.evenkeel.integration.run;

import static io.evenkeel.integration.support.Questions.answered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.harness.internal.cluster.ProcessCluster;
import io.evenkeel.integration.support.KafkaBroker;
import io.evenkeel.integration.support.QuietConfig;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.storm.Config;
import org.apache.storm.kafka.spout.KafkaSpout;
import org.apache.storm.kafka.spout.KafkaSpoutConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Worker processes are killed under a topology that reads Kafka and keeps its state in PostgreSQL.
 */
class ExactlyOnceIT {
  private static final String NAME = "words";
  private static final int PARTITIONS = 4;
  private static final int MAX_UNCOMMITTED = 2000;
  private static final List<String> WORDS =
      IntStream.range(0, 60).mapToObj(n -> "w".repeat(1 + n % 5) + n).toList();

  @TempDir Path folder;
  private final long seed = Long.getLong("seed", 1);
  private final Random kills = new Random(seed);
  private final Random random = new Random(~seed);
  private final Map<Object, Long> counts = new HashMap<>();
  private KafkaBroker kafka;
  private ControllerNode controller;
  private long lines;

  @Test
  void countsEqualTheTopicsAfterKillsAtRandomTimesAndInMidMigrationAndARebalance()
      throws Exception {
    List<Class<?>> packages =
        List.of(
            KafkaWordCount.class,
            KafkaSpout.class,
            KafkaConsumer.class,
            org.apache.commons.lang.Validate.class);
    try (KafkaBroker broker =
            new KafkaBroker(Files.createDirectory(folder.resolve("kafka")), PARTITIONS);
        LocalPostgres postgres = new LocalPostgres();
        ControllerNode node = ControllerNode.start(NodeSettings.embedded());
        ProcessCluster storm = ProcessCluster.start(3, Duration.ofSeconds(1), packages)) {
      kafka = broker;
      controller = node;
      String database = postgres.url();
      submit(storm, database);
      flow(1);

      for (int kill = 0; kill < Integer.getInteger("kills", 2); kill++) {
        flow(kills.nextInt(1000));
        assertThat(workers().get(kills.nextInt(2)).destroyForcibly()).isTrue();
        recover();
      }
      assertThat(stopInPause().destroyForcibly()).isTrue();
      recover();
      stopInPause();
      List<ProcessHandle> before = workers();
      storm.rebalance(NAME, 3);
      until("the workers end", () -> before.stream().noneMatch(ExactlyOnceIT::runs));
      recover();
      assertThat(workers()).hasSize(3);
      until("all is committed", () -> kafka.committed() == lines);

      assertThat(status().commits()).isGreaterThan(4);
      assertThat(status().aborts()).isGreaterThan(1);
      assertThat(status("hot").splitKeys()).isNotEmpty();
      assertStored(new JdbcAddress(database, null));
    }
  }

  private void assertStored(JdbcAddress database) throws IOException {
    Map<Object, Long> sums = new HashMap<>();
    counts.forEach(
        (word, count) ->
            sums.merge((long) word.toString().length(), count * (count + 1) / 2, Long::sum));
    long plain = total(stored(database, "plain", value -> (Long) value));
    System.out.printf(
        "Seed %d: %d words, %d without exactly once, %d commits%n",
        seed, total(counts), plain, status().commits());

    assertThat(stored(database, "count", tally -> ((KafkaWordCount.Tally) tally).count))
        .isEqualTo(counts);
    assertThat(stored(database, "sum", value -> (Long) value))
        .as("each running count, once")
        .isEqualTo(sums);
    assertThat(stored(database, "hot", value -> (Long) value))
        .as("with split keys")
        .isEqualTo(counts);
    assertThat(stored(database, "behind", value -> (Long) value))
        .as("their output, once")
        .isEqualTo(counts);
    assertThat(plain).as("or nothing was replayed").isGreaterThan(total(counts));
  }

  private void submit(ProcessCluster storm, String database) {
    Config conf = QuietConfig.create();
    conf.setNumWorkers(2);
    conf.setMaxSpoutPending(100);
    conf.setMessageTimeoutSecs(3);
    KafkaSpoutConfig<String, String> spout =
        kafka.spout().setOffsetCommitPeriodMs(500).setPollTimeoutMs(10).build();
    storm.submit(
        NAME, conf, KafkaWordCount.topology(spout, controller.url().toString(), database, folder));
  }

  /** Goes on until this many more lines are committed. */
  private void flow(int more) throws Exception {
    long wanted = kafka.committed() + more;
    busyUntil(more + " lines are committed", () -> kafka.committed() >= wanted);
  }

  /** Goes on until a line is committed that is not in the topic yet, and a migration too. */
  private void recover() {
    long sent = lines;
    long commits = status().commits();
    busyUntil(
        "the topology recovers", () -> kafka.committed() > sent && status().commits() > commits);
  }

  /** Answers the worker that has stopped as it takes paused keys in. */
  private ProcessHandle stopInPause() throws IOException {
    MigrationTrap trap = new MigrationTrap(folder);
    trap.set();
    busyUntil(
        "a gainer has the state of paused keys in flight",
        () -> trap.caughtInPause(this::status).isPresent());
    return trap.caughtInPause(this::status).orElseThrow();
  }

  /** Adds lines and moves keys meanwhile. */
  private void busyUntil(String what, Callable<Boolean> condition) {
    until(
        what,
        () -> {
          long room = Math.min(100, MAX_UNCOMMITTED - (lines - kafka.committed()));
          LongStream.range(0, room).forEach(line -> addLine());
          if (kafka.committed() > 0 && status().phase() == OperatorStatus.Phase.IDLE) {
            moveKeys();
          }
          if (kafka.committed() > 0 && status("hot").phase() == OperatorStatus.Phase.IDLE) {
            splitAHotKey();
          }
          return condition.call();
        });
  }

  /** Words are skewed, so many lines have one twice. */
  private void addLine() {
    List<String> words =
        Stream.generate(() -> WORDS.get((int) (Math.pow(random.nextDouble(), 3) * WORDS.size())))
            .limit(4)
            .toList();
    words.forEach(word -> counts.merge(word, 1L, Long::sum));
    kafka.send((int) (lines++ % PARTITIONS), String.join(" ", words));
  }

  private void moveKeys() {
    List<TableEntry> places =
        WORDS.stream()
            .filter(word -> random.nextInt(4) == 0)
            .map(word -> new TableEntry(Key.of(word), random.nextInt(KafkaWordCount.TASKS)))
            .toList();
    // It is refused while a worker is missing.
    controller
        .actors()
        .move(status().id(), places)
        .toCompletableFuture()
        .exceptionally(refusal -> null)
        .join();
  }

  private void splitAHotKey() {
    List<Integer> tasks = IntStream.range(random.nextInt(3), KafkaWordCount.TASKS).boxed().toList();
    controller
        .actors()
        .split(status("hot").id(), Key.of(WORDS.get(random.nextInt(3))), tasks)
        .toCompletableFuture()
        .exceptionally(refusal -> null)
        .join();
  }

  private OperatorStatus status() {
    return status("count");
  }

  private OperatorStatus status(String operator) {
    OperatorId id =
        answered(controller.actors()::operators).stream()
            .map(OperatorStatus::id)
            .filter(one -> one.operator().equals(operator))
            .findAny()
            .orElseThrow();
    return answered(() -> controller.actors().status(id));
  }

  private List<ProcessHandle> workers() {
    return ProcessHandle.current()
        .descendants()
        .filter(process -> runs(process) && Files.exists(folder.resolve("worker-" + process.pid())))
        .sorted()
        .toList();
  }

  /** A process that has ended has no command, even while nobody has reaped it. */
  private static boolean runs(ProcessHandle process) {
    return process.info().command().isPresent();
  }

  private static Map<Object, Long> stored(
      JdbcAddress database, String operator, ToLongFunction<Object> number) throws IOException {
    Map<Object, Long> numbers = new HashMap<>();
    StoredState.byKeyValue(database, NAME, operator)
        .forEach((key, values) -> numbers.put(key, number.applyAsLong(values.get(0))));
    return numbers;
  }

  private static long total(Map<Object, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  private static void until(String what, Callable<Boolean> condition) {
    await(what)
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(100))
        .pollInSameThread()
        .until(condition);
    System.out.println(LocalTime.now() + " " + what);
  }
}
