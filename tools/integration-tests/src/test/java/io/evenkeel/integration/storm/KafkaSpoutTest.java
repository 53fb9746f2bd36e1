package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.integration.support.FreePorts;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.storm.kafka.spout.KafkaSpout;
import org.apache.storm.kafka.spout.KafkaSpoutConfig;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Storm's own KafkaSpout as a sender, with a real broker. */
class KafkaSpoutTest {
  private static final String TOPIC = "words";
  private static final String GROUP = "counting";

  @TempDir Path folder;

  private KafkaRaftServer broker;
  private String address;

  @BeforeEach
  void startBroker() throws Exception {
    List<NodeAddress> ports = FreePorts.free(2);
    address = "127.0.0.1:" + ports.get(0).port();
    String quorum = "127.0.0.1:" + ports.get(1).port();
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "process.roles", "broker,controller",
            "node.id", "1",
            "listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + quorum,
            "controller.listener.names", "CONTROLLER",
            "controller.quorum.voters", "1@" + quorum,
            "log.dirs", folder.resolve("data").toString(),
            "log.cleaner.dedupe.buffer.size", "2097152",
            "offsets.topic.replication.factor", "1",
            "offsets.topic.num.partitions", "1"));
    Path file = folder.resolve("server.properties");
    try (Writer writer = Files.newBufferedWriter(file)) {
      settings.store(writer, null);
    }
    String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + file};
    assertThat(StorageTool.execute(format, System.out)).isZero();
    broker = new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM);
    broker.startup();
  }

  @AfterEach
  void stopBroker() {
    broker.shutdown();
    broker.awaitShutdown();
  }

  @Test
  void recordsAreCountedOnceThroughMigrationsAndTheirOffsetsAreCommitted() throws Exception {
    Map<String, Object> client = Map.of("bootstrap.servers", address);
    try (TopologyFixture rig = new TopologyFixture();
        Admin admin = Admin.create(client);
        KafkaProducer<String, String> producer =
            new KafkaProducer<>(client, new StringSerializer(), new StringSerializer())) {
      admin.createTopics(List.of(new NewTopic(TOPIC, 2, (short) 1))).all().get();
      KafkaSpoutConfig<String, String> spout =
          KafkaSpoutConfig.builder(address, TOPIC)
              .setProp("group.id", GROUP)
              .setOffsetCommitPeriodMs(200)
              .build();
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
            producer.send(new ProducerRecord<>(TOPIC, n % 2, null, key.toString()));
          }
        }
        TopologyFixture.until("records flow", () -> rig.probe.count("count") > applied);
        rig.churn(1, Map.of("count", LoadSpout.KEYS));
      }
      long records = each * LoadSpout.KEYS.size();
      TopologyFixture.until("all offsets are committed", () -> committed(admin) == records);

      assertThat(rig.status("count").commits()).isEqualTo(4);
      assertThat(rig.finalCounts("count", 3))
          .containsOnlyKeys(LoadSpout.KEYS)
          .allSatisfy((key, count) -> assertThat(count).isEqualTo(records / LoadSpout.KEYS.size()));
    }
  }

  private static long committed(Admin admin) throws Exception {
    return admin
        .listConsumerGroupOffsets(GROUP)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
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
