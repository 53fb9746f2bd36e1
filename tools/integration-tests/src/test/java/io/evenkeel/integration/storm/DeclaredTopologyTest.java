package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.storm.Config;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.hooks.BaseTaskHook;
import org.apache.storm.hooks.BaseWorkerHook;
import org.apache.storm.hooks.info.BoltExecuteInfo;
import org.apache.storm.spout.CheckpointSpout;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.task.WorkerUserContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.topology.base.BaseStatefulBolt;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.ThriftTopologyUtils;
import org.apache.storm.utils.TimeCacheMap;
import org.apache.storm.utils.Utils;
import org.apache.storm.windowing.TupleWindow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Components and their hooks find the topology as it was declared, whatever the bridge adds. */
class DeclaredTopologyTest {
  private static final Fields KEY = new Fields("key");

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void anEventTimeWindowUpstreamFiresAndAJoinThatCountsItsSourcesJoins() throws Exception {
    TopologyBuilder plain = new TopologyBuilder();
    plain.setSpout("load", new LoadSpout());
    plain
        .setBolt(
            "window",
            new Replays()
                .withTumblingWindow(BaseWindowedBolt.Duration.of(20))
                .withTimestampField("sequence")
                .withWatermarkInterval(BaseWindowedBolt.Duration.of(20)))
        .shuffleGrouping("load");
    plain.setBolt("join", new Joins(), 3).fieldsGrouping("load", KEY).fieldsGrouping("window", KEY);
    plain.addWorkerHook(new WorkerOnlooker());
    StormTopology declared = plain.createTopology();
    rig.conf.put(Config.TOPOLOGY_AUTO_TASK_HOOKS, List.of(Onlooker.class.getName()));
    rig.submit(
        rig.balancer()
            .balance("join", TopologyFixture.MANUAL.keyedFields("pending"))
            .apply(declared));
    TopologyFixture.until("tuples join", () -> probe.count("joined") > 0);
    rig.churn(10, Map.of("join", LoadSpout.KEYS));
    long emitted = probe.emittedTotal();
    TopologyFixture.until("all so far have joined", () -> probe.count("joined") > emitted + 1000);

    assertThat(probe.failed).isEmpty();
    assertThat(probe.violations).isEmpty();
    assertThat(probe.notes("views").keySet()).containsExactly(view(declared));
    assertThat(rig.executors())
        .isNotEmpty()
        .allSatisfy(
            executor ->
                assertThat(executor.getTopoConf().get(Config.TOPOLOGY_AUTO_TASK_HOOKS))
                    .isEqualTo(List.of(Onlooker.class.getName())));
    assertThat(probe.notes("worker views").keySet()).containsExactly(view(declared));
    assertThat(probe.notes("executed").keySet()).containsExactly("default");
  }

  @Test
  void aTopologyWithStormsStatefulBoltsIsBalancedAfterwards() {
    TopologyBuilder plain = new TopologyBuilder();
    plain.setSpout("load", new LoadSpout());
    plain.setBolt("balanced", new Stateful(), 2).fieldsGrouping("load", KEY);
    plain.setBolt("join", new Joins(), 2).fieldsGrouping("balanced", KEY);
    plain.setBolt("plain", new Stateful()).fieldsGrouping("join", KEY);
    rig.conf.put(Config.TOPOLOGY_STATE_CHECKPOINT_INTERVAL, 100);
    rig.submit(
        rig.balancer()
            .balance("balanced", TopologyFixture.MANUAL)
            .balance("join", TopologyFixture.MANUAL.keyedFields("pending").shards(4))
            .apply(plain.createTopology()));
    TopologyFixture.until("checkpoints pass", () -> probe.count("plain") > 0);
    rig.churn(4, Map.of("balanced", LoadSpout.KEYS, "join", List.of(0L, 1L, 2L, 3L)));
    rig.drain(1, "balanced", "plain");

    assertThat(probe.notes("balanced count")).isEqualTo(probe.emittedCounts());
    assertThat(probe.notes("plain count")).isEqualTo(probe.emittedCounts());
    assertThat(probe.failed).isEmpty();
  }

  private static String view(StormTopology topology) {
    Map<String, Object> components = new TreeMap<>();
    topology
        .get_spouts()
        .forEach(
            (id, spout) -> components.put(id, view(spout.get_spout_object(), spout.get_common())));
    topology
        .get_bolts()
        .forEach((id, bolt) -> components.put(id, view(bolt.get_bolt_object(), bolt.get_common())));
    return components + " with " + topology.get_worker_hooks_size() + " worker hooks";
  }

  private static List<Object> view(ComponentObject object, ComponentCommon common) {
    return List.of(
        Utils.getSetComponentObject(object).getClass().getSimpleName(),
        new TreeSet<>(common.get_streams().keySet()),
        new TreeMap<>(common.get_inputs()));
  }

  public static final class Onlooker extends BaseTaskHook {
    private TopologyProbe probe;
    private TopologyContext context;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      this.probe = TopologyProbe.of(conf);
      this.context = context;
      probe.notes("views").put(view(context.getRawTopology()), true);
      probe.require(
          context.getHooks().isEmpty()
              && conf.get(Config.TOPOLOGY_AUTO_TASK_HOOKS)
                  .equals(List.of(Onlooker.class.getName())),
          "a task has a hook that is not the user's");
    }

    @Override
    public void boltExecute(BoltExecuteInfo info) {
      if (!Utils.isSystemId(context.getThisComponentId())) {
        probe.notes("executed").put(info.tuple.getSourceStreamId(), true);
      }
    }
  }

  /** Storm shows a worker hook its own components and streams too, which this leaves out. */
  private static final class WorkerOnlooker extends BaseWorkerHook {
    @Override
    public void start(Map<String, Object> conf, WorkerUserContext context) {
      StormTopology shown = context.getRawTopology().deepCopy();
      shown.get_bolts().keySet().removeIf(Utils::isSystemId);
      for (String id : ThriftTopologyUtils.getComponentIds(shown)) {
        ComponentCommon common = Utils.getComponentCommon(shown, id);
        common.get_streams().keySet().removeIf(Utils::isSystemId);
        common.get_inputs().keySet().removeIf(input -> Utils.isSystemId(input.get_componentId()));
      }
      TopologyProbe probe = TopologyProbe.of(conf);
      probe.notes("worker views").put(view(shown), true);
      probe.require(
          conf.get(Config.TOPOLOGY_AUTO_TASK_HOOKS).equals(List.of(Onlooker.class.getName())),
          "a worker hook sees a task hook that is not the user's");
    }
  }

  private static final class Replays extends BaseWindowedBolt {
    private transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(TupleWindow window) {
      window.get().forEach(tuple -> out.emit(tuple.getValues()));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  /** Waits for a tuple of the same number from each of its sources. */
  @SuppressWarnings("deprecation")
  private static final class Joins extends BaseRichBolt {
    private transient TimeCacheMap<Long, List<Tuple>> pending;
    private transient OutputCollector out;
    private transient TopologyProbe probe;
    private long sources;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
      probe = TopologyProbe.of(conf);
      pending = new TimeCacheMap<>(60, (number, parts) -> parts.forEach(out::fail));
      sources =
          context.getThisSources().keySet().stream()
              .filter(source -> !source.get_streamId().equals(CheckpointSpout.CHECKPOINT_STREAM_ID))
              .count();
    }

    @Override
    public void execute(Tuple input) {
      Long number = input.getLongByField("sequence");
      List<Tuple> parts = pending.containsKey(number) ? pending.get(number) : new ArrayList<>();
      parts.add(input);
      pending.put(number, parts);
      if (parts.size() == sources) {
        pending.remove(number);
        out.emit(parts, input.getValues());
        parts.forEach(out::ack);
        probe.counter("joined").increment();
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  private static final class Stateful extends BaseStatefulBolt<KeyValueState<Object, Long>> {
    private transient KeyValueState<Object, Long> counts;
    private transient OutputCollector out;
    private transient TopologyProbe probe;
    private String name;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
      probe = TopologyProbe.of(conf);
      name = context.getThisComponentId();
    }

    @Override
    public void initState(KeyValueState<Object, Long> state) {
      counts = state;
    }

    @Override
    public void execute(Tuple input) {
      Object key = input.getValue(0);
      counts.put(key, counts.get(key, 0L) + 1);
      probe.notes(name + " count").put(key, counts.get(key));
      probe.counter(name).increment();
      out.emit(input, input.getValues());
      out.ack(input);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }
}
