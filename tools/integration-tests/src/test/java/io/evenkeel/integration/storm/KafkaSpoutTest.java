package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.integration.support.KafkaBroker;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.kafka.spout.KafkaSpout;
import org.apache.storm.kafka.spout.KafkaSpoutConfig;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Storm's own KafkaSpout as a sender, with a real broker. */
class KafkaSpoutTest {
  @TempDir Path folder;

  @Test
  void recordsAreCountedOnceThroughMigrationsAndTheirOffsetsAreCommitted() throws Exception {
    try (KafkaBroker broker = new KafkaBroker(folder, 2);
        TopologyFixture rig = new TopologyFixture()) {
      KafkaSpoutConfig<String, String> spout = broker.spout().setOffsetCommitPeriodMs(200).build();
      rig.builder.setSpout("kafka", new KafkaSpout<>(spout), 2);
      rig.builder
          .setBolt(
              "count",
              new Slow(),
              3,
              TopologyFixture.MANUAL.store(StateStore.jdbc("jdbc:h2:mem:kafka")))
          .fieldsGrouping("kafka", new Fields("value"));
      rig.submit();

      long each = 0;
      for (int round = 0; round < 4; round++) {
        long applied = rig.probe.count("count");
        for (int n = 0; n < 50; n++, each++) {
          for (Object key : LoadSpout.KEYS) {
            broker.send(n % 2, key.toString());
          }
        }
        TopologyFixture.until("records flow", () -> rig.probe.count("count") > applied);
        rig.churn(1, Map.of("count", LoadSpout.KEYS));
      }
      long records = each * LoadSpout.KEYS.size();
      TopologyFixture.until("all offsets are committed", () -> broker.committed() == records);

      assertThat(rig.status("count").commits()).isEqualTo(4);
      assertThat(rig.finalCounts("count", 3))
          .containsOnlyKeys(LoadSpout.KEYS)
          .allSatisfy((key, count) -> assertThat(count).isEqualTo(records / LoadSpout.KEYS.size()));
    }
  }

  /** Slow enough for each migration to find records on their way. */
  private static final class Slow extends WitnessBolt {
    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(1_000_000);
      state.getOrCreate(Seen::new).count++;
      probe.counter("count").increment();
    }
  }
}
