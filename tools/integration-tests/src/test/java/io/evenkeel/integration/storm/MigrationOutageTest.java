package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.integration.support.FrozenDatabase;
import io.evenkeel.integration.support.LinkRelay;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The controller or its journal is away in mid-migration. */
class MigrationOutageTest {
  private static final String MOVING = TopologyFixture.keyOn(0, 3, "moving");
  private static final List<String> STAYING =
      IntStream.range(0, 3).mapToObj(task -> TopologyFixture.keyOn(task, 3, "staying")).toList();

  private LinkRelay relay;
  private TopologyFixture rig;
  private TopologyProbe probe;

  @BeforeEach
  void submit() throws IOException {
    relay = new LinkRelay(TopologyFixture.controller());
    rig = new TopologyFixture(relay.url());
    probe = rig.probe;
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt(
            "count",
            new StallingBolt(),
            3,
            TopologyFixture.MANUAL.migrationTimeout(Duration.ofHours(1)))
        .fieldsGrouping("script", new Fields("key"));
    rig.conf.setNumWorkers(2);
    rig.submit();
  }

  @AfterEach
  void stop() throws IOException {
    rig.close();
    relay.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"controller", "journal"})
  void anOutageInTheCopyStopsNoKeyAndOneThatLeavesTheOutcomeInDoubtIsReported(String away)
      throws Exception {
    rig.send("count", MOVING);
    rig.stallInCopy("count", MOVING, 1);
    try (AutoCloseable outage = takeAway(away)) {
      probe.inCopy.release();
      for (int round = 0; round < 25; round++) {
        rig.send("count", MOVING);
        STAYING.forEach(key -> rig.send("count", key));
      }
      assertThat(probe.notes("count task")).containsEntry(MOVING, 0);
    }
    rig.awaitIdle("count");
    rig.send("count", MOVING);
    assertThat(probe.notes("count task")).containsEntry(MOVING, 1);
    assertThat(rig.errors("count")).isEmpty();

    rig.stallInPause("count", MOVING, 2);
    try (AutoCloseable outage = takeAway(away)) {
      probe.inPause.release();
      probe.script.add(ScriptSpout.tuple(MOVING));
      TopologyFixture.until("Storm shows the stall", () -> !rig.errors("count").isEmpty());
      STAYING.forEach(key -> rig.send("count", key));
      assertThat(waiting(MOVING)).isOne();
    }
    TopologyFixture.until("all is acked", probe.unacked::isEmpty);

    assertThat(rig.errors("count").get(0))
        .contains(
            "Keys on task 1 of 'count' have been paused",
            away.equals("journal") ? "waits for its journal" : relay.url());
    assertThat(probe.notes("count task")).containsEntry(MOVING, 2);
    rig.assertExact("count", 3);
  }

  /** One of two losers is stuck in a tuple, so the gainer knows that nothing has committed. */
  @Test
  void aPauseThatCannotHaveCommittedIsGivenUpWithoutTheController() throws Exception {
    String stuck = TopologyFixture.keyOn(2, 3, "stuck");
    rig.send("count", stuck);
    probe.inCopy.arm();
    rig.move("count", Map.of(MOVING, 1, stuck, 1));
    probe.inCopy.awaitReached();
    probe.inExecute.arm();
    probe.script.add(ScriptSpout.tuple(TopologyFixture.keyOn(2, 3, "block")));
    probe.inExecute.awaitReached();
    probe.inCopy.release();
    TopologyFixture.until(
        "a later tuple overtakes the key's",
        () -> {
          Object before = probe.notes("count count").get(STAYING.get(0));
          probe.script.addAll(
              List.of(ScriptSpout.tuple(MOVING), ScriptSpout.tuple(STAYING.get(0))));
          TopologyFixture.until(
              "it is applied",
              () -> !Objects.equals(before, probe.notes("count count").get(STAYING.get(0))));
          return waiting(MOVING) > 0;
        });

    try (AutoCloseable outage = relay.cut()) {
      TopologyFixture.until("the key flows again", () -> waiting(MOVING) == 0);
      probe.inExecute.release();
      probe.script.add(ScriptSpout.tuple(stuck));
      TopologyFixture.until(
          "so does the other", () -> probe.notes("count count").get(stuck).equals(2L));
    }
    rig.awaitIdle("count");

    assertThat(rig.status("count").lastAbort()).contains("fell silent while keys were paused");
    assertThat(probe.notes("count task")).containsEntry(MOVING, 0).containsEntry(stuck, 2);
    rig.assertExact("count", 3);
  }

  private AutoCloseable takeAway(String what) throws Exception {
    return what.equals("journal") ? new FrozenDatabase(TopologyFixture.JOURNAL) : relay.cut();
  }

  /** The key's tuples that have been emitted and not applied. */
  private long waiting(String key) {
    return (Long) probe.emittedCounts().getOrDefault(key, 0L)
        - (Long) probe.notes("count count").getOrDefault(key, 0L);
  }
}
