package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.storm.Config;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.topology.base.BaseStatefulBolt;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.windowing.TupleWindow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MigrationUnderLoadTest {
  private static final Fields KEY = new Fields("key");
  private static final int ROUNDS = 15;

  private final TopologyFixture rig = new TopologyFixture();

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void spoutsInTwoWorkersKeepCountsAndOrderForEverySubscriber() {
    rig.builder.setSpout("load", new LoadSpout(), 3);
    rig.builder
        .setBolt("byKey", new WitnessBolt(), 4, TopologyFixture.MANUAL)
        .fieldsGrouping("load", KEY);
    rig.builder
        .setBolt("byGroup", new WitnessBolt(), 3, TopologyFixture.MANUAL)
        .fieldsGrouping("load", new Fields("group"));
    rig.builder.setBolt("bystander", new Bystander()).globalGrouping("load");
    rig.conf.setNumWorkers(2);
    rig.submit();

    rig.churn(ROUNDS, Map.of("byKey", LoadSpout.KEYS, "byGroup", LoadSpout.GROUPS));
    rig.drain(3, "byKey", "byGroup", "bystander");

    assertAllCommitted("byKey", "byGroup");
    assertThat(rig.probe.count("bystander")).isEqualTo(rig.probe.emittedTotal());
    rig.assertExact("byKey", 4);
    assertThat(rig.finalCounts("byGroup", 3).values().stream().mapToLong(n -> (Long) n).sum())
        .isEqualTo(rig.probe.emittedTotal());
  }

  @ParameterizedTest(name = "with {0} ackers")
  @ValueSource(ints = {1, 0})
  void chainedOperatorsWithTwoInputsStayExactAtTheBoundOnHeldTuples(int ackers) {
    Balancing tight = TopologyFixture.MANUAL.maxHeldTuples(20);
    rig.builder.setSpout("direct", new LoadSpout(), 1).setNumTasks(2);
    rig.builder.setSpout("relayed", new LoadSpout(), 1);
    rig.builder.setBolt("relay", new RelayBolt(), 2).setNumTasks(4).shuffleGrouping("relayed");
    rig.builder
        .setBolt("first", new WitnessBolt(), 2, tight)
        .setNumTasks(3)
        .fieldsGrouping("direct", new Fields("group", "key"))
        .fieldsGrouping("relay", new Fields("group", "key"));
    rig.builder.setBolt("second", new WitnessBolt(), 3, tight).fieldsGrouping("first", KEY);
    rig.conf.setNumAckers(ackers);
    rig.conf.put("topology.executor.receive.buffer.size", 2048);
    rig.submit();
    List<Object> pairs =
        LoadSpout.GROUPS.stream()
            .flatMap(group -> LoadSpout.KEYS.stream().<Object>map(key -> List.of(group, key)))
            .toList();

    rig.churn(ROUNDS, Map.of("first", pairs, "second", LoadSpout.KEYS));
    rig.drain(3, "first", "second");

    assertAllCommitted("first", "second");
    rig.assertExact("second", 3);
    assertThat(rig.finalCounts("first", 3).keySet()).isSubsetOf(pairs);
  }

  @Test
  void aWindowedBoltThatEmitsFromItsOwnThreadIsASenderBesideStormsCheckpoints() {
    rig.builder.setSpout("load", new LoadSpout(), 1);
    rig.builder
        .setBolt("windows", new Windows().withTumblingWindow(BaseWindowedBolt.Duration.of(20)), 2)
        .shuffleGrouping("load");
    rig.builder
        .setBolt("count", new WitnessBolt(), 3, TopologyFixture.MANUAL)
        .fieldsGrouping("windows", KEY);
    rig.builder.setBolt("stateful", new Stateful()).shuffleGrouping("count");
    rig.conf.put("topology.state.checkpoint.interval.ms", 100);
    rig.submit();
    TopologyFixture.until("tuples flow", () -> rig.probe.count("count") > 0);

    rig.churn(ROUNDS, Map.of("count", LoadSpout.KEYS));
    rig.drain(1);

    assertAllCommitted("count");
    // Not the spout's counts: after a long pause, Storm's time windows skip tuples and ack them.
    assertThat(rig.finalCounts("count", 3)).isEqualTo(rig.probe.notes("windowed"));
    assertThat(rig.probe.violations).isEmpty();
  }

  /** Storm batches for each thread apart, and the markers come from the executor's. */
  @ParameterizedTest(name = "a {0}")
  @ValueSource(strings = {"bolt", "spout"})
  void aSenderThatEmitsFromItsOwnThreadStaysExactWithTransferBatches(String sender) {
    if (sender.equals("bolt")) {
      rig.builder.setSpout("load", new LoadSpout());
      rig.builder.setBolt(sender, new OwnThread(), 2).shuffleGrouping("load");
    } else {
      rig.builder.setSpout(sender, new OwnThreadSpout());
    }
    rig.builder
        .setBolt("count", new WitnessBolt(), 4, TopologyFixture.MANUAL)
        .fieldsGrouping(sender, KEY);
    rig.conf.setNumWorkers(2);
    rig.conf.put(Config.TOPOLOGY_TRANSFER_BATCH_SIZE, 100);
    rig.submit();
    TopologyFixture.until("tuples flow", () -> rig.probe.count("count") > 0);

    rig.churn(ROUNDS, Map.of("count", LoadSpout.KEYS));
    rig.drain(1, "count");

    assertAllCommitted("count");
    rig.assertExact("count", 4);
  }

  @Test
  void eventLoggersAndTaskHooksSeeTheSpoutsOwnIds() throws Exception {
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder
        .setBolt("count", new WitnessBolt(), 3, TopologyFixture.MANUAL)
        .fieldsGrouping("load", KEY);
    rig.conf.setNumWorkers(2);
    rig.conf.setNumEventLoggers(1);
    rig.conf.registerEventLogger(IdWatcher.class);
    rig.conf.put(Config.TOPOLOGY_AUTO_TASK_HOOKS, List.of(IdWatcher.class.getName()));
    rig.submit();
    rig.awaitIdle("count");
    rig.storm().getNimbus().debug(rig.name, "load", true, 100);
    TopologyFixture.until("both spouts are logged", () -> rig.probe.notes("logged").size() == 2);

    rig.churn(ROUNDS, Map.of("count", LoadSpout.KEYS));
    rig.drain(2, "count");

    assertAllCommitted("count");
    TopologyFixture.until(
        "the hook has seen each ack", () -> rig.probe.count("hooked") == rig.probe.emittedTotal());
    rig.assertExact("count", 3);
  }

  private void assertAllCommitted(String... operators) {
    for (String operator : operators) {
      OperatorStatus status = rig.status(operator);
      assertThat(status.commits()).as(status.lastAbort()).isEqualTo(ROUNDS);
      assertThat(status.movedKeys()).isPositive();
    }
  }

  /** A plain subscriber, which must see each spout's series whole and in order. */
  private static final class Bystander extends ProbeSink {
    private final HashMap<Integer, Long> last = new HashMap<>();

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      long expected = last.merge(input.getIntegerByField("origin"), 1L, Long::sum);
      probe.require(input.getLongByField("sequence") == expected, "the bystander saw a gap");
      probe.counter("bystander").increment();
    }
  }

  /** Passes tuples on from a thread of its own, as its own series. */
  private static final class OwnThread extends BaseRichBolt {
    private transient OutputCollector collector;
    private transient ExecutorService thread;
    private int task;
    private long sequence;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
      collector = out;
      task = context.getThisTaskId();
      thread = Executors.newSingleThreadExecutor();
    }

    @Override
    public void execute(Tuple input) {
      Values values = new Values(input.getValue(0), input.getValue(1), task, ++sequence);
      thread.execute(() -> collector.emit(values));
      collector.ack(input);
    }

    @Override
    public void cleanup() {
      thread.shutdownNow();
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  /** It gives no ids, since Storm tracks those for one thread alone. */
  private static final class OwnThreadSpout extends LoadSpout {
    private transient ExecutorService thread;

    @Override
    void emit(Values values) {
      thread = thread == null ? Executors.newSingleThreadExecutor() : thread;
      thread.execute(() -> collector.emit(values));
    }

    @Override
    public void close() {
      thread.shutdownNow();
    }
  }

  private static final class Windows extends BaseWindowedBolt {
    private transient OutputCollector collector;
    private transient TopologyProbe probe;
    private int task;
    private long sequence;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
      collector = out;
      probe = TopologyProbe.of(conf);
      task = context.getThisTaskId();
    }

    @Override
    public void execute(TupleWindow window) {
      for (Tuple input : window.getNew()) {
        probe.notes("windowed").merge(input.getValue(0), 1L, (sum, one) -> (Long) sum + 1);
        collector.emit(input, new Values(input.getValue(0), input.getValue(1), task, ++sequence));
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  private static final class Stateful extends BaseStatefulBolt<KeyValueState<String, Long>> {
    private transient OutputCollector collector;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
      collector = out;
    }

    @Override
    public void initState(KeyValueState<String, Long> state) {}

    @Override
    public void execute(Tuple input) {
      collector.ack(input);
    }
  }
}
