package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class KeyedBoltTest {
  private static final Fields KEY = new Fields("key");
  private static final int WINDOW = 3;

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void windowedStateIsSeenOnceAnIntervalWhileItMovesAndIsThenErased() {
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder
        .setBolt(
            "count",
            new Windowed(),
            3,
            TopologyFixture.MANUAL.interval(Duration.ofMillis(50)).window(WINDOW))
        .fieldsGrouping("load", KEY);
    rig.submit();
    TopologyFixture.until("intervals pass", () -> probe.count("seen") > 0);

    rig.churn(20, Map.of("count", LoadSpout.KEYS));
    rig.drain(2, "count");

    // Each tuple is in the window at the end of its own interval and of the next two.
    TopologyFixture.until(
        "all has left", () -> probe.count("seen") >= WINDOW * probe.emittedTotal());
    assertThat(rig.finalCounts("count", 3)).isEmpty();
    assertThat(probe.count("seen")).isEqualTo(WINDOW * probe.emittedTotal());
    assertThat(probe.count("closed")).isEqualTo(probe.emittedTotal());
    assertThat(probe.notes("erased").keySet())
        .containsExactlyInAnyOrderElementsOf(probe.emitted.keySet());
    assertThat(probe.violations).isEmpty();
  }

  @Test
  void aFailedExceptionFailsTheInputAndAFailureDownstreamFailsItsAnchor() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("first", new Fails("a"), 2, TopologyFixture.MANUAL)
        .fieldsGrouping("script", KEY);
    rig.builder
        .setBolt("second", new Fails("b"), 2, TopologyFixture.MANUAL)
        .fieldsGrouping("first", KEY);
    rig.submit();

    Stream.of("a", "b", "c").map(ScriptSpout::tuple).forEach(probe.script::add);
    TopologyFixture.until(
        "all are answered", () -> probe.emittedTotal() == 3 && probe.unacked.isEmpty());

    assertThat(probe.failed).containsExactlyInAnyOrder("a", "b");
    assertThat(rig.finalCounts("second", 2)).isEqualTo(Map.of("c", 1L));
  }

  @Test
  void plansFollowTheCostAndSizeThatTheBoltDeclares() {
    String first = TopologyFixture.keyOn(0, 2, "first");
    String second = TopologyFixture.keyOn(0, 2, "second");
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new Declares(), 2, TopologyFixture.MANUAL.algorithm("mixed"))
        .fieldsGrouping("script", KEY);
    rig.submit();
    rig.send("count", first);

    TopologyFixture.until(
        "a key has moved",
        () -> {
          probe.script.addAll(List.of(ScriptSpout.tuple(first), ScriptSpout.tuple(second)));
          rig.ask("count", ClusterActors::rebalance);
          return rig.status("count").loads().stream().filter(load -> load > 0).count() == 2;
        });

    assertThat(rig.status("count").loads()).allMatch(load -> load % Declares.COST == 0);
    // Only a tuple shows where the key is, and the last may have come before the commit.
    TopologyFixture.until(
        "the small one is on task 1",
        () -> {
          probe.script.add(ScriptSpout.tuple(second));
          return probe.notes("count task").get(second).equals(1);
        });
  }

  private static final class Windowed extends KeyedBolt<long[]> {
    private transient TopologyProbe probe;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
    }

    @Override
    public void execute(Tuple input, KeyedState<long[]> state, BasicOutputCollector collector) {
      state.getOrCreate(() -> new long[1])[0]++;
      probe.counter("count").increment();
    }

    @Override
    public void onInterval(long interval, KeyedState<long[]> state, BasicOutputCollector out) {
      Object last = probe.notes("interval").put(state.key(), interval);
      probe.require(last == null || (Long) last < interval, "an interval was closed twice");
      probe.counter("closed").add(state.getOrDefault(new long[1])[0]);
      probe.counter("seen").add(state.window().stream().mapToLong(count -> count[0]).sum());
    }

    @Override
    public void onErase(KeyedState<long[]> state, BasicOutputCollector collector) {
      probe.require(state.window().isEmpty(), "a last call came before the window was empty");
      probe.notes("erased").put(state.key(), true);
    }

    @Override
    public void cleanup(Iterable<KeyedState<long[]>> states) {
      states.forEach(state -> probe.notes("count final").put(state.key(), state.window()));
      probe.counter("count ended").increment();
    }
  }

  private static final class Fails extends WitnessBolt {
    private final String key;

    Fails(String key) {
      this.key = key;
    }

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      if (key.equals(state.key())) {
        throw new FailedException();
      }
      super.execute(input, state, collector);
    }
  }

  private static final class Declares extends WitnessBolt {
    static final double COST = 1024;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      state.getOrCreate(Seen::new).cargo = state.key();
      super.execute(input, state, collector);
    }

    @Override
    public double cost(Tuple input, long nanos) {
      return COST;
    }

    /** The reverse of what encoding them would show. */
    @Override
    public OptionalLong sizeOf(Seen state) {
      return OptionalLong.of(state.cargo.toString().startsWith("first") ? 1_000_000 : 1);
    }
  }
}
