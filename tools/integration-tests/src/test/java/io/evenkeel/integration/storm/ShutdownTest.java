package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShutdownTest {
  private static final Fields KEY = new Fields("key");

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  /** Storm ends the tasks in an order of its own, so in one of the cases the loser goes first. */
  @ParameterizedTest
  @CsvSource({"0, true", "1, true", "1, false"})
  void aKeyInFlightIsInTheLastViewOfOneTask(int loser, boolean paused) {
    String key = TopologyFixture.keyOn(loser, 2, "moving");
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt(
            "count",
            new EndsSlowly(),
            2,
            TopologyFixture.MANUAL.migrationTimeout(Duration.ofHours(1)))
        .fieldsGrouping("script", KEY);
    rig.submit();
    rig.send("count", key);
    if (paused) {
      rig.stallInPause("count", key, 1 - loser);
    } else {
      rig.stallInCopy("count", key, 1 - loser);
    }

    rig.kill();
    TopologyFixture.until("a task has ended", () -> probe.count("count ended") > 0);
    probe.releaseStalls();
    rig.awaitIdle("count");
    probe.counter("decided").increment();

    assertThat(rig.finalCounts("count", 2)).isEqualTo(Map.of(key, paused ? 2L : 1L));
    assertThat(probe.violations).isEmpty();
  }

  @Test
  void cleanupWaitsForTheTupleInHand() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new Deaf(), 1, TopologyFixture.MANUAL)
        .fieldsGrouping("script", KEY);
    rig.submit();
    probe.script.add(ScriptSpout.tuple("late"));
    TopologyFixture.until("the tuple is in hand", () -> probe.count("in hand") > 0);

    assertThat(rig.finalCounts("count", 1)).isEqualTo(Map.of("late", 1L));
  }

  /** Keeps Storm from ending the next task until the migration has an outcome. */
  private static final class EndsSlowly extends StallingBolt {
    @Override
    public void cleanup(Iterable<KeyedState<Seen>> states) {
      super.cleanup(states);
      TopologyFixture.until("the migration has ended", () -> probe.count("decided") > 0);
    }
  }

  /** Ignores Storm's interrupt, and finishes its tuple only once Storm has stopped waiting. */
  private static final class Deaf extends WitnessBolt {
    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      probe.counter("in hand").increment();
      while (!Thread.interrupted()) {
        LockSupport.park();
      }
      TopologyFixture.until(
          "Storm calls cleanup", () -> probe.count("count ended") > 0 || inCleanup());
      super.execute(input, state, collector);
      Thread.currentThread().interrupt();
    }

    private static boolean inCleanup() {
      return Thread.getAllStackTraces().values().stream()
          .flatMap(Arrays::stream)
          .anyMatch(
              frame ->
                  frame.getClassName().endsWith(".BridgeBolt")
                      && frame.getMethodName().equals("cleanup"));
    }
  }
}
