package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A chain of ordinary bolts that are exactly once. A tuple's second value is its id. */
class OrdinaryReplayTest {
  private static final String DATABASE = "jdbc:h2:mem:replays";
  private static final String KEY = TopologyFixture.keyOn(0, 2, "key");

  private TopologyFixture rig = new TopologyFixture();

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void replaysAfterAMoveAndAResubmissionReachTheSinkButChangeNoState() {
    submit(2);
    send(3, 1, 2);
    rig.move("first", Map.of(KEY, 1));
    rig.awaitIdle("first");
    assertThat(rig.status("first").commits()).isEqualTo(1);
    send(1, 4);
    rig = rig.again();
    submit(3);

    send(3, 4, 5);

    assertThat(rig.probe.notes("counts")).isEqualTo(Map.of("first", 5L, "second", 5L));
    assertThat(rig.probe.count("sink")).isEqualTo(8);
    assertThat(rig.probe.notes("ids")).hasSize(5);
    assertThat(rig.probe.failed).isEmpty();
  }

  private void submit(int tasks) {
    Balancing stored =
        TopologyFixture.MANUAL.keyedFields("counts").store(StateStore.jdbc(DATABASE)).emitIds("id");
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("first", new Counts(), tasks, stored.exactlyOnce("group"))
        .fieldsGrouping("script", new Fields("key"));
    rig.builder
        .setBolt("second", new Counts(), 2, stored.shards(4).exactlyOnce("id"))
        .fieldsGrouping("first", new Fields("key"));
    rig.builder.setBolt("sink", new Sink()).shuffleGrouping("second");
    rig.submit();
  }

  private void send(int... ids) {
    long total = rig.probe.count("sink") + ids.length;
    IntStream.of(ids).forEach(id -> rig.probe.script.add(new Values(KEY, id)));
    TopologyFixture.until(
        "all is acked", () -> rig.probe.count("sink") == total && rig.probe.unacked.isEmpty());
  }

  private static final class Counts extends BaseBasicBolt {
    private final Map<Object, Long> counts = new HashMap<>();
    private transient TopologyProbe probe;
    private transient String name;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
      name = context.getThisComponentId();
    }

    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      probe.notes("counts").put(name, counts.merge(input.getValue(0), 1L, Long::sum));
      out.emit(new Values(input.getValue(0)));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("key"));
    }
  }

  private static final class Sink extends ProbeSink {
    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      probe.notes("ids").put(input.getLongByField("id"), true);
      probe.counter("sink").increment();
    }
  }
}
