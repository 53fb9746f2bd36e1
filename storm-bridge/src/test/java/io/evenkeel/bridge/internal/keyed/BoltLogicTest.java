package io.evenkeel.bridge.internal.keyed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;

class BoltLogicTest {
  private final List<String> calls = new ArrayList<>();
  private final KeyEntry<Object> entry = new KeyEntry<>("a", 0, 0);

  @Test
  void aKeyGetsALastCallWhenItsWindowEmpties() {
    BoltLogic logic = logic(StateOptions.DEFAULTS.withWindow(2));
    entry.setState(StateLayout.of(2).with(null, 3L));
    logic.closeInterval(entry, 0);
    logic.closeInterval(entry, 1);

    assertThat(calls).containsExactly("interval [3]", "interval [3]", "erase []");
    assertThat(entry.state()).isNull();
  }

  @Test
  void aKeyThatExpiresStillHasItsStateInItsLastCall() {
    entry.setState(3L);
    logic(StateOptions.DEFAULTS).expire(entry);

    assertThat(calls).containsExactly("erase [3]");
    assertThat(entry.state()).isNull();
  }

  @Test
  void stateIsReadOnlyWithTheShardsThatItWasKeptFor() {
    BoltLogic keys = logic(StateOptions.DEFAULTS);
    BoltLogic eight = logic(StateOptions.DEFAULTS.withShards(8));
    BoltLogic four = logic(StateOptions.DEFAULTS.withShards(4));

    assertThat(eight.deserialize(eight.serialize(3L))).isEqualTo(3L);
    assertThatThrownBy(() -> four.deserialize(eight.serialize(3L)))
        .hasMessageContaining("kept for 8 shards, but the bolt now has 4 shards");
    assertThatThrownBy(() -> keys.deserialize(eight.serialize(3L)))
        .hasMessageContaining("now has no shards");
    assertThatThrownBy(() -> eight.deserialize(keys.serialize(3L)))
        .hasMessageContaining("kept for each key");
  }

  private BoltLogic logic(StateOptions options) {
    Map<String, Object> conf = Map.of("storm.cluster.mode", "distributed");
    TopologyContext context =
        new TopologyContext(
            null,
            conf,
            Map.of(1, "bolt"),
            null,
            null,
            null,
            "id",
            null,
            null,
            1,
            0,
            null,
            null,
            null,
            null,
            null,
            null,
            null);
    TaskSetup setup =
        new TaskSetup(
            conf, context, new OutputCollector(null), options, tuple -> null, TimeSource.SYSTEM);
    return new BoltLogic(new KeyedBoltRunner<>(new Notes(), setup), setup, null);
  }

  private final class Notes extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> state, BasicOutputCollector collector) {}

    @Override
    public void onInterval(long interval, KeyedState<Long> state, BasicOutputCollector collector) {
      calls.add("interval " + state.window());
    }

    @Override
    public void onErase(KeyedState<Long> state, BasicOutputCollector collector) {
      calls.add("erase " + state.window());
      state.set(9L);
    }
  }
}
