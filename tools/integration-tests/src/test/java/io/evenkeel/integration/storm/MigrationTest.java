package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.integration.support.LinkRelay;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.TupleUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MigrationTest {
  private static final Fields KEY = new Fields("key");
  private static final String MOVING = TopologyFixture.keyOn(0, 3, "moving");

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void otherKeysAdvanceWhileAMigrationIsStalledAndHeldTuplesDoNotTimeOut() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("relay", new RelayBolt(), 2).shuffleGrouping("script");
    rig.builder.setBolt("canary", new NeverAcksTheCanary()).shuffleGrouping("script");
    rig.builder
        .setBolt(
            "count",
            new StallingBolt(),
            3,
            TopologyFixture.MANUAL.migrationTimeout(Duration.ofMinutes(1)))
        .fieldsGrouping("relay", KEY);
    rig.conf.setMessageTimeoutSecs(6);
    rig.submit();
    rig.send("count", MOVING);
    rig.stallInPause("count", MOVING, 1);
    probe.script.addAll(List.of(ScriptSpout.tuple(MOVING), ScriptSpout.tuple(MOVING)));
    rig.send("count", TopologyFixture.keyOn(0, 3, "beside"));
    rig.send("count", TopologyFixture.keyOn(2, 3, "elsewhere"));
    String canary = TopologyFixture.keyOn(2, 3, "canary");
    rig.send("count", canary);
    TopologyFixture.until("a later tuple times out", () -> probe.failed.contains(canary));

    assertThat(probe.notes("count count")).containsEntry(MOVING, 2L);
    assertThat(probe.unacked).hasSize(2);
    probe.inPause.release();
    TopologyFixture.until("the held tuples are acked", probe.unacked::isEmpty);
    assertThat(probe.failed).containsExactly(canary);
    assertThat(probe.notes("count task")).containsEntry(MOVING, 1);
    assertThat(rig.finalCounts("count", 3)).isEqualTo(probe.emittedCounts());
  }

  @Test
  void aMigrationThatTimesOutInThePauseOrInTheCopyAbortsAndLosesNothing() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt(
            "count",
            new StallingBolt(),
            3,
            TopologyFixture.MANUAL.migrationTimeout(Duration.ofSeconds(5)))
        .fieldsGrouping("script", KEY);
    rig.submit();
    rig.send("count", MOVING);
    rig.stallInPause("count", MOVING, 1);
    rig.send("count", MOVING);
    assertThat(rig.status("count").lastAbort()).contains("state for task 1 did not arrive");
    assertThat(probe.notes("count task")).containsEntry(MOVING, 0);
    probe.inPause.release();
    rig.awaitIdle("count");

    rig.stallInCopy("count", MOVING, 1);
    TopologyFixture.until("it aborts too", () -> rig.status("count").aborts() == 2);
    rig.send("count", MOVING);

    assertThat(rig.status("count").lastAbort()).contains("state for task 1 did not arrive");
    assertThat(probe.notes("count task")).containsEntry(MOVING, 0);
    assertThat(rig.finalCounts("count", 3)).isEqualTo(Map.of(MOVING, 4L));
    assertThat(probe.violations).isEmpty();
  }

  /**
   * Each migration wakes the loser, the gainer and the senders in turn: a tick each, if it waited.
   */
  @Test
  void anIdleTopologyMigratesWithoutWaitingForTicks() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("relay", new RelayBolt(), 2).shuffleGrouping("script");
    rig.builder
        .setBolt(
            "count", new WitnessBolt(), 3, TopologyFixture.MANUAL.interval(Duration.ofHours(1)))
        .fieldsGrouping("relay", KEY);
    rig.builder.setBolt("ticks", new CountsTicks());
    rig.conf.setNumWorkers(2);
    rig.submit();
    rig.send("count", MOVING);
    rig.awaitIdle("count");
    long ticks = probe.count("ticks");

    int migrations = 30;
    for (int i = 1; i <= migrations; i++) {
      rig.move("count", Map.of(MOVING, i % 3));
    }
    rig.awaitIdle("count");

    assertThat(rig.status("count").movedKeys()).isEqualTo(migrations);
    assertThat(probe.count("ticks") - ticks).isLessThan(migrations / 2);
  }

  @Test
  void aKeyWithFiveMegabytesOfStateMovesWholeToAnotherWorkerAndPastTheController()
      throws Exception {
    try (LinkRelay relay = new LinkRelay(TopologyFixture.controller());
        TopologyFixture relayed = new TopologyFixture(relay.url())) {
      relayed.builder.setSpout("script", new ScriptSpout());
      relayed
          .builder
          .setBolt("count", new Heavy(), 3, TopologyFixture.MANUAL.interval(Duration.ofHours(1)))
          .fieldsGrouping("script", KEY);
      relayed.conf.setNumWorkers(2);
      relayed.submit();
      relayed.send("count", MOVING);
      long before = relay.bytesToController();

      relayed.move("count", Map.of(MOVING, 1));
      relayed.awaitIdle("count");
      relayed.send("count", MOVING);

      assertThat(relay.bytesToController() - before).isBetween(1L, Heavy.BYTES / 50L);
      assertThat(relayed.status("count").movedBytes()).isGreaterThan(Heavy.BYTES);
      Map<Object, Object> workers = relayed.probe.notes("count worker");
      assertThat(workers.get(1)).isNotEqualTo(workers.get(0));
      assertThat(relayed.probe.notes("count task")).containsEntry(MOVING, 1);
      relayed.assertExact("count", 3);
    }
  }

  /**
   * Storm does not call a deactivated spout, yet the second migration needs the first one's
   * markers. Nor does it flush the emit that met a full queue, behind which those wait.
   */
  @Test
  void aTopologyDeactivatedUnderBackPressureMigratesTwiceInARow() throws Exception {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new StallingBolt(), 3, TopologyFixture.MANUAL)
        .fieldsGrouping("script", KEY);
    rig.conf.put(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE, 16);
    rig.submit();
    rig.send("count", MOVING);
    probe.inExecute.arm();
    probe.script.add(ScriptSpout.tuple("block"));
    probe.inExecute.awaitReached();
    probe.script.addAll(Stream.generate(() -> ScriptSpout.tuple("block")).limit(99).toList());
    TopologyFixture.until("the spout is blocked", () -> rig.mostPendingEmits() > 0);
    long deactivated = probe.count("deactivated");
    rig.storm().deactivate(rig.name);
    TopologyFixture.until(
        "the spout is deactivated", () -> probe.count("deactivated") > deactivated);
    probe.inExecute.release();

    for (int task = 1; task <= 2; task++) {
      rig.move("count", Map.of(MOVING, task));
      rig.awaitIdle("count");
    }

    assertThat(rig.status("count").commits()).as(rig.status("count").lastAbort()).isEqualTo(2);
    rig.storm().activate(rig.name);
    probe.script.add(ScriptSpout.tuple(MOVING));
    TopologyFixture.until("all is applied", () -> probe.count("count") == 102);
    assertThat(probe.notes("count task")).containsEntry(MOVING, 2);
    rig.assertExact("count", 3);
  }

  @Test
  void stateThatCannotBeSerialisedIsReportedAtOnceAndItsMigrationAborts() throws Exception {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new Unmovable(), 3, TopologyFixture.MANUAL)
        .fieldsGrouping("script", KEY);
    rig.submit();
    rig.send("count", MOVING);
    TopologyFixture.until("Storm shows the error", () -> !rig.errors("count").isEmpty());

    rig.move("count", Map.of(MOVING, 1));
    rig.awaitIdle("count");
    rig.send("count", MOVING);

    String[] message = {"'count' cannot move", "WitnessBolt$Seen", "override KeyedBolt.codec()"};
    assertThat(rig.errors("count")).singleElement().asString().contains(message);
    assertThat(rig.status("count").lastAbort()).contains(message);
    assertThat(rig.finalCounts("count", 3)).isEqualTo(Map.of(MOVING, 2L));
  }

  private static final class Heavy extends WitnessBolt {
    static final int BYTES = 5 << 20;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      byte[] cargo = new byte[BYTES];
      new Random(7).nextBytes(cargo);
      Seen seen = state.getOrCreate(Seen::new);
      probe.require(seen.count == 0 || Arrays.equals((byte[]) seen.cargo, cargo), "it changed");
      seen.cargo = cargo;
      super.execute(input, state, collector);
    }
  }

  private static final class Unmovable extends WitnessBolt {
    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      state.getOrCreate(Seen::new).cargo = Thread.currentThread();
      super.execute(input, state, collector);
    }
  }

  private static final class NeverAcksTheCanary extends BaseRichBolt {
    private transient OutputCollector collector;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
      collector = out;
    }

    @Override
    public void execute(Tuple input) {
      if (!input.getString(0).startsWith("canary")) {
        collector.ack(input);
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  private static final class CountsTicks extends ProbeSink {
    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      probe.counter("ticks").increment();
    }

    @Override
    public Map<String, Object> getComponentConfiguration() {
      return TupleUtils.putTickFrequencyIntoComponentConfig(null, 1);
    }
  }
}
