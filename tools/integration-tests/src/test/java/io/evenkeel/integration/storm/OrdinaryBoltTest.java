package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.topology.base.BaseTickTupleAwareRichBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.TupleUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OrdinaryBoltTest {
  private static final Fields KEY = new Fields("key");
  private static final int SHARDS = 8;
  private static final List<Object> SHARD_KEYS =
      LongStream.range(0, SHARDS).<Object>mapToObj(n -> n).toList();

  private TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void countsKeptTuplesTicksAndSideInputsSurviveMovesAndScaling() {
    rig.conf.setNumWorkers(2);
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder.setSpout("rules", new OneRule());
    rig.builder
        .setBolt(
            "keep", new KeepsTheLast(), 3, TopologyFixture.MANUAL.keyedFields("counts", "last"))
        .fieldsGrouping("load", "default", KEY);
    rig.builder
        .setBolt(
            "shards",
            new CountsByShard(),
            4,
            TopologyFixture.MANUAL.keyedFields("counts", "ticks").shards(SHARDS).activeTasks(3))
        .fieldsGrouping("keep", "once", KEY)
        .allGrouping("rules");
    rig.builder
        .setBolt("keyed", new WitnessWithRules(), 2, TopologyFixture.MANUAL.activeTasks(1))
        .fieldsGrouping("load", KEY)
        .allGrouping("rules");
    rig.submit();
    TopologyFixture.until("tuples flow", () -> probe.count("shards") > 0);
    while (probe.count("shard ticks") < 3 * SHARDS) {
      rig.churn(3, Map.of("keep", LoadSpout.KEYS, "shards", SHARD_KEYS));
    }
    for (Map<String, Integer> sizes :
        List.of(Map.of("keep", 1, "shards", 4), Map.of("keep", 3, "shards", 2))) {
      sizes.forEach(rig::scale);
      long before = probe.count("shard ticks");
      TopologyFixture.until(
          "shards tick on their new tasks", () -> probe.count("shard ticks") > before);
    }
    // Only a tick releases each key's last tuple, and only a right ack value completes its tree.
    rig.drain(2, "keep", "shards");
    TopologyFixture.until("each task has the rule", () -> probe.count("rules") == 4 + 2);

    assertThat(probe.failed).isEmpty();
    assertThat(rig.finalCounts("keep", 3)).isEqualTo(probe.emittedCounts());
    TopologyFixture.until(
        "all shards are cleaned up",
        () -> probe.notes("shards final").equals(probe.emittedCounts()));
    TopologyFixture.until(
        "no tick is lost", () -> probe.count("ticks in state") == probe.count("shard ticks"));
    assertThat(probe.violations).isEmpty();
  }

  @Test
  void storedFieldsAndTheirKeptTuplesOutliveTheTopology() {
    Balancing stored =
        TopologyFixture.MANUAL
            .keyedFields("counts", "last")
            .store(StateStore.jdbc("jdbc:h2:mem:fields;DB_CLOSE_DELAY=-1"));
    for (int run = 1; run <= 2; run++) {
      rig.builder.setSpout("script", new ScriptSpout());
      rig.builder
          .setBolt("keep", new KeepsTheLast(), 1 + run, stored)
          .fieldsGrouping("script", KEY);
      rig.submit();
      Stream.of("a", "b", "a").forEach(key -> rig.send("keep", key));
      rig.churn(2, Map.of("keep", List.of("a", "b")));
      TopologyFixture.until("all is acked", probe.unacked::isEmpty);
      long ended = probe.count("keep ended") + 1 + run;
      rig = rig.again();
      TopologyFixture.until("all tasks have ended", () -> probe.count("keep ended") == ended);
    }

    assertThat(probe.notes("keep final")).isEqualTo(Map.of("a", 4L, "b", 2L));
    assertThat(probe.failed).isEmpty();
  }

  private abstract static class Counts extends BaseTickTupleAwareRichBolt {
    private final Map<Object, Long> counts = new HashMap<>();
    transient TopologyProbe probe;
    transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      probe = TopologyProbe.of(conf);
      out = collector;
    }

    @Override
    protected void process(Tuple input) {
      counts.merge(input.getValue(0), 1L, Long::sum);
      probe.counter("keep").increment();
    }

    @Override
    public void cleanup() {
      probe.notes("keep final").putAll(counts);
      probe.counter("keep ended").increment();
    }

    @Override
    public Map<String, Object> getComponentConfiguration() {
      return Map.of(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
    }
  }

  /**
   * Anchors to a tuple when it comes, and again when the key's next tuple or a tick releases it.
   */
  private static final class KeepsTheLast extends Counts {
    private final Deque<Tuple> last = new ArrayDeque<>();

    @Override
    protected void process(Tuple input) {
      onTickTuple(input);
      out.emit("once", input, new Values(input.getValue(0)));
      last.add(input);
      super.process(input);
    }

    @Override
    protected void onTickTuple(Tuple tick) {
      Tuple kept = last.poll();
      if (kept != null) {
        out.emit("again", kept, new Values(kept.getValueByField("key")));
        out.ack(kept);
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declareStream("once", KEY);
      declarer.declareStream("again", KEY);
    }
  }

  private static final class CountsByShard extends BaseBasicBolt {
    private transient Map<Object, Long> counts;
    private int ticks;
    private transient TopologyProbe probe;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
      counts = new TreeMap<>();
    }

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      if (TupleUtils.isTick(input)) {
        ticks++;
        probe.counter("shard ticks").increment();
      } else if (input.getSourceComponent().equals("rules")) {
        probe.counter("rules").increment();
      } else {
        counts.merge(input.getValue(0), 1L, Long::sum);
        probe.counter("shards").increment();
      }
    }

    @Override
    public void cleanup() {
      probe.notes("shards final").putAll(counts);
      probe.counter("ticks in state").add(ticks);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}

    @Override
    public Map<String, Object> getComponentConfiguration() {
      return Map.of(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
    }
  }

  private static final class WitnessWithRules extends WitnessBolt {
    @Override
    public void onSideInput(Tuple input, BasicOutputCollector collector) {
      probe.counter("rules").increment();
    }
  }

  private static final class OneRule extends ScriptSpout {
    private transient SpoutOutputCollector out;

    @Override
    public void open(
        Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
      super.open(conf, context, collector);
      out = collector;
    }

    @Override
    public void nextTuple() {
      if (out != null) {
        out.emit(new Values("rule", 0, 0, 0L));
        out = null;
      }
    }
  }
}
