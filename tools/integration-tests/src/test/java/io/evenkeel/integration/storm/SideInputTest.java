package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SideInputTest {
  private static final String RULE = "rule";
  private static final String STAYING = TopologyFixture.keyOn(0, 2, "staying");
  private static final String LEAVING = TopologyFixture.keyOn(0, 2, "leaving");
  private static final int TUPLES = 90;

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void itStaysBehindEarlierTuplesWhenLaterOnesLeaveWithTheirKey() {
    rig.builder.setSpout("script", new WithRules());
    rig.builder
        .setBolt("count", new Counting(), 2, TopologyFixture.MANUAL)
        .fieldsGrouping("script", new Fields("key"))
        .allGrouping("script", RULE);
    rig.submit();
    Collections.nCopies(TUPLES, STAYING).forEach(this::queue);
    queue(RULE);
    Collections.nCopies(TUPLES, LEAVING).forEach(this::queue);
    TopologyFixture.until(
        "all is under way", () -> probe.script.isEmpty() && probe.count("count") > 3);

    rig.move("count", Map.of(LEAVING, 1));
    TopologyFixture.until("the key has moved", () -> rig.status("count").commits() == 1);
    probe.stopped = true;
    TopologyFixture.until("all is acked", probe.unacked::isEmpty);

    assertThat(probe.notes(RULE)).containsEntry(STAYING, TUPLES);
  }

  private void queue(String key) {
    probe.script.add(ScriptSpout.tuple(key));
  }

  private static final class WithRules extends ScriptSpout {
    @Override
    void emit(Values values) {
      probe.unacked.add(values);
      collector.emit(values.get(0).equals(RULE) ? RULE : "default", values, values);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      super.declareOutputFields(declarer);
      declarer.declareStream(RULE, FIELDS);
    }
  }

  /** Slow until the test stops it. It notes how far the staying key was when the rule came. */
  private static final class Counting extends WitnessBolt {
    private int staying;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      if (STAYING.equals(state.key())) {
        staying++;
        LockSupport.parkNanos(probe.stopped ? 0 : 50_000_000);
      }
      super.execute(input, state, collector);
    }

    @Override
    public void onSideInput(Tuple input, BasicOutputCollector collector) {
      if (staying > 0) {
        probe.notes(RULE).put(STAYING, staying);
      }
    }
  }
}
