package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.controller.EmbeddedController;
import io.evenkeel.integration.support.FrozenDatabase;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.topology.base.BaseStatefulBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topologies whose state is in a database. */
class StateStoreTest {
  @TempDir Path folder;

  private TopologyFixture rig = new TopologyFixture();

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void aStatefulBoltRunsUnchangedAndItsResubmissionWithMoreTasksFindsAllItsState() {
    Balancing stored =
        TopologyFixture.MANUAL.store(StateStore.jdbc("jdbc:h2:" + folder.resolve("state")));
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder.setBolt("count", new Counts(), 3, stored).fieldsGrouping("load", new Fields("key"));
    rig.submit();
    TopologyFixture.until("tuples flow", () -> rig.probe.count("count") > 0);
    rig.churn(4, Map.of("count", LoadSpout.KEYS));
    rig.drain(2, "count");
    assertThat(rig.status("count").commits()).isEqualTo(4);

    rig = rig.again();
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new Counts(), 5, stored)
        .fieldsGrouping("script", new Fields("key"));
    rig.submit();
    LoadSpout.KEYS.forEach(key -> rig.send("count", key));
    TopologyFixture.until("all is acked", rig.probe.unacked::isEmpty);

    assertThat(rig.probe.notes("counts")).isEqualTo(rig.probe.emittedCounts());
    assertThat(rig.probe.failed).isEmpty();
    assertThat(rig.probe.notes("refusals").values())
        .hasSize(3)
        .allMatch(message -> message.toString().contains("may use only the state of its tuple's"))
        .anyMatch(message -> message.toString().contains("of 'total' for a tuple of 'key"));
  }

  @Test
  void anOutageLongerThanTheMessageTimeoutIsReportedOnceAndLosesAndDoublesNothing()
      throws Exception {
    try (LocalPostgres postgres = new LocalPostgres();
        Connection admin = postgres.connect();
        Statement sql = admin.createStatement()) {
      sql.execute("CREATE DATABASE state");
      String url = postgres.url("state") + "&password=s3cret";
      Balancing stored = TopologyFixture.MANUAL.maxHeldTuples(50).store(StateStore.jdbc(url));
      rig.builder.setSpout("load", new LoadSpout());
      rig.builder
          .setBolt("count", new WitnessBolt(), 1, stored)
          .fieldsGrouping("load", new Fields("key"));
      rig.builder.setSpout("clock", new Unanswered());
      rig.builder.setBolt("sink", new Unanswered.Sink()).shuffleGrouping("clock");
      rig.conf.setMessageTimeoutSecs(4);
      rig.submit();
      TopologyFixture.until("tuples flow", () -> rig.probe.count("count") > 1000);

      sql.execute("ALTER DATABASE state ALLOW_CONNECTIONS false");
      sql.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'state'");
      TopologyFixture.until("it is reported", () -> !rig.errors("count").isEmpty());
      rig.probe.counter("start the clock").increment();
      TopologyFixture.until("a later tuple has timed out", () -> rig.probe.count("timed out") > 0);
      long acked = rig.probe.emittedTotal() - rig.probe.unacked.size();
      assertThat(rig.probe.count("count") - acked).as("applied, not acked").isEqualTo(50);
      TopologyFixture.until(
          "the controller knows",
          () -> rig.status("count").byTask().storeLagMillis().get(0) > 2000);
      assertThat(rig.status("count").byTask().held()).containsExactly(50L);
      assertThat(rig.status("count").byTask().backlog().get(0)).isPositive();
      sql.execute("ALTER DATABASE state ALLOW_CONNECTIONS true");
      rig.drain(1, "count");

      assertThat(rig.errors("count"))
          .singleElement()
          .asString()
          .contains("Task 0 of 'count' cannot use its state store", "not currently accepting")
          .doesNotContain("s3cret");
      assertThat(rig.probe.failed).isEmpty();
      assertThat(rig.probe.violations).isEmpty();
      Map<Object, Object> counts = new HashMap<>();
      StoredState.<WitnessBolt.Seen>byKeyValue(new JdbcAddress(url, null), rig.name, "count")
          .forEach((key, values) -> counts.put(key, values.get(0).count));
      assertThat(counts).isEqualTo(rig.probe.emittedCounts());
    }
  }

  /** Most trees wait before the store's task, at a sender that has been told to stop. */
  @Test
  void anOutageOnTwoWorkersAtMaxPendingTimesNoTreeOutAndPilesUpNoEmits() throws Exception {
    int pending = 5000;
    String url = "jdbc:h2:mem:outage";
    Balancing stored = TopologyFixture.MANUAL.store(StateStore.jdbc(url));
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("split", new TenWords(), 2).shuffleGrouping("script");
    rig.builder
        .setBolt("count", new WitnessBolt(), 2, stored)
        .fieldsGrouping("split", new Fields("key"));
    rig.builder.setSpout("clock", new Unanswered());
    rig.builder.setBolt("sink", new Unanswered.Sink()).shuffleGrouping("clock");
    rig.conf.setNumWorkers(2);
    rig.conf.setMaxSpoutPending(pending);
    rig.conf.setMessageTimeoutSecs(8);
    rig.submit();
    rig.send("count", "line");
    TopologyFixture.until("it is stored", rig.probe.unacked::isEmpty);

    try (FrozenDatabase outage = new FrozenDatabase(url)) {
      rig.probe.script.addAll(
          Stream.generate(() -> ScriptSpout.tuple("line")).limit(pending + 100).toList());
      TopologyFixture.until(
          "the tasks hold all that they may",
          () -> rig.probe.count("count") >= MigrationLimits.DEFAULTS.heldTuples());
      rig.probe.counter("start the clock").increment();
      TopologyFixture.until(
          "a later tuple has timed out",
          () -> {
            assertThat(rig.mostPendingEmits())
                .as("at most a reset for each tree")
                .isLessThanOrEqualTo(pending);
            return rig.probe.count("timed out") > 0;
          });
      assertThat(rig.probe.failed.size()).as("trees that timed out in the outage").isZero();
    }
    long lines = pending + 101;
    TopologyFixture.until(
        "all is answered", () -> rig.probe.emittedTotal() == lines && rig.probe.unacked.isEmpty());

    assertThat(rig.probe.failed).isEmpty();
    assertThat(rig.finalCounts("count", 2).values()).hasSize(10).containsOnly(lines);
    assertThat(rig.probe.violations).isEmpty();
  }

  @Test
  void anIdleKeyExpiresFromTheTaskAndTheStore() {
    JdbcAddress address = new JdbcAddress("jdbc:h2:mem:expiry", null);
    Balancing expiring =
        TopologyFixture.MANUAL
            .expireAfter(Duration.ofMillis(500))
            .store(StateStore.jdbc(address.url()));
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new WitnessBolt(), 1, expiring)
        .fieldsGrouping("script", new Fields("key"));
    rig.submit();
    rig.send("count", "once");
    TopologyFixture.until("it is stored", rig.probe.unacked::isEmpty);

    TopologyFixture.until(
        "it is gone", () -> StoredState.byKeyValue(address, rig.name, "count").isEmpty());

    assertThat(rig.finalCounts("count", 1)).isEmpty();
  }

  /** At one tuple pending, each ack needs a wake, and some tasks' waker is in another worker. */
  @Test
  void acksThatWaitForTheStoreDoNotWaitForTheController() {
    try (EmbeddedController controller = EmbeddedController.start()) {
      rig = new TopologyFixture(controller.url());
      Balancing stored = TopologyFixture.MANUAL.store(StateStore.jdbc("jdbc:h2:mem:wakes"));
      rig.builder.setSpout("load", new LoadSpout());
      rig.builder
          .setBolt("count", new WitnessBolt(), 2, stored)
          .fieldsGrouping("load", new Fields("key"));
      rig.conf.setNumWorkers(2);
      rig.conf.setMaxSpoutPending(1);
      rig.submit();
      TopologyFixture.until("each key flows", () -> rig.probe.notes("count count").size() == 40);
    }
    long before = rig.probe.count("count");

    TopologyFixture.until("tuples go on", () -> rig.probe.count("count") > before + 500);

    assertThat(rig.probe.failed).isEmpty();
  }

  /** Written for plain Storm. It also tries what a balanced bolt may not do. */
  private static final class Counts extends BaseStatefulBolt<KeyValueState<String, Long>> {
    private transient KeyValueState<String, Long> counts;
    private transient OutputCollector collector;
    private transient TopologyProbe probe;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
      collector = out;
      probe = TopologyProbe.of(conf);
    }

    @Override
    public void initState(KeyValueState<String, Long> state) {
      counts = state;
      attempt("with no tuple", () -> state.get("key1"));
    }

    @Override
    public void execute(Tuple input) {
      String key = input.getString(0);
      counts.put(key, counts.get(key, 0L) + 1);
      attempt("another key", () -> counts.put("total", 1L));
      attempt("all keys", counts::iterator);
      probe.notes("counts").put(key, counts.get(key));
      probe.counter("count").increment();
      collector.ack(input);
    }

    private void attempt(String what, Runnable misuse) {
      try {
        if (!probe.notes("refusals").containsKey(what)) {
          misuse.run();
        }
      } catch (IllegalStateException e) {
        probe.notes("refusals").put(what, e.getMessage());
      }
    }
  }

  private static final class TenWords extends BaseBasicBolt {
    private static final List<String> WORDS =
        IntStream.range(0, 10).mapToObj(n -> TopologyFixture.keyOn(n % 2, 2, n + "-")).toList();

    private int task;
    private long sequence;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      task = context.getThisTaskId();
    }

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      WORDS.forEach(word -> collector.emit(new Values(word, 0, task, ++sequence)));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  /** Emits one tuple that is never acked, so that a test can tell when Storm's timeout is over. */
  private static final class Unanswered extends BaseRichSpout {
    private transient TopologyProbe probe;
    private transient SpoutOutputCollector collector;

    @Override
    public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector out) {
      probe = TopologyProbe.of(conf);
      collector = out;
    }

    @Override
    public void nextTuple() {
      if (probe.counter("start the clock").sumThenReset() > 0) {
        collector.emit(new Values(), "id");
      }
    }

    @Override
    public void fail(Object id) {
      probe.counter("timed out").increment();
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields());
    }

    private static final class Sink extends BaseRichBolt {
      @Override
      public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {}

      @Override
      public void execute(Tuple input) {}

      @Override
      public void declareOutputFields(OutputFieldsDeclarer declarer) {}
    }
  }
}
