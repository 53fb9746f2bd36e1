package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.harness.internal.cluster.LoopbackAgent;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.FreePorts;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.Config;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Back pressure between workers needs Storm's Netty transport, which only a JVM of its own can keep
 * on loopback.
 */
class FullQueuesTest {
  private static final int QUEUE = 128;
  private static final int ROUNDS = 5;

  @TempDir Path folder;

  @ParameterizedTest(name = "with transfer batches of {0}")
  @ValueSource(ints = {1, QUEUE / 2})
  void sendersUnderBackPressureOnTwoWorkersWithNoAckersStillMigrate(int batch) throws Exception {
    List<String> options = List.of(LoopbackAgent.OPENS, "-Djava.net.preferIPv4Stack=true");
    try (ChildJvm jvm = new ChildJvm(folder, options, FullQueuesTest.class, batch)) {
      int status = jvm.awaitExit();
      assertThat(status).as(jvm.output()).isZero();
    }
  }

  public static void main(String[] args) throws ReflectiveOperationException {
    LoopbackAgent.keepToLoopback();
    ChildJvm.runAndExit(() -> migrateUnderBackPressure(Integer.parseInt(args[0])));
  }

  private static void migrateUnderBackPressure(int batch) {
    TopologyFixture rig = new TopologyFixture();
    Fields key = new Fields("key");
    rig.builder.setSpout("direct", new LoadSpout(), 2);
    rig.builder.setSpout("relayed", new LoadSpout());
    rig.builder.setBolt("relay", new RelayBolt(), 2).shuffleGrouping("relayed");
    rig.builder
        .setBolt("count", new Slow(), 4, TopologyFixture.MANUAL)
        .fieldsGrouping("direct", key)
        .fieldsGrouping("relay", key);
    rig.conf.setNumWorkers(2);
    rig.conf.setNumAckers(0);
    rig.conf.put(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE, QUEUE);
    rig.conf.put(Config.TOPOLOGY_TRANSFER_BUFFER_SIZE, QUEUE);
    rig.conf.put(Config.TOPOLOGY_TRANSFER_BATCH_SIZE, batch);
    rig.submitTo(
        EmbeddedStorm.start(
            2,
            cluster ->
                cluster
                    .withDaemonConf(Config.STORM_LOCAL_MODE_ZMQ, true)
                    .withSupervisorSlotPortMin(FreePorts.pair())));

    for (int round = 0; round < ROUNDS; round++) {
      TopologyFixture.until(
          "queues are full", () -> rig.probe.emittedTotal() - rig.probe.count("count") > 3 * QUEUE);
      rig.churn(1, Map.of("count", LoadSpout.KEYS));
    }
    rig.drain(3, "count");

    assertThat(rig.status("count").commits()).as(rig.status("count").lastAbort()).isEqualTo(ROUNDS);
    rig.assertExact("count", 4);
  }

  /** During its first tuple, those from the other worker overflow its queue. */
  private static final class Slow extends WitnessBolt {
    private boolean warm;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(warm ? 2_000_000 : 2_000_000_000);
      warm = true;
      super.execute(input, state, collector);
    }
  }
}
