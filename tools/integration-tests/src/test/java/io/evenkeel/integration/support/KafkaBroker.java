package io.evenkeel.integration.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.node.NodeAddress;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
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
import org.apache.storm.kafka.spout.KafkaSpoutConfig;

/** A real broker on loopback, with one topic. It is its own controller. */
public final class KafkaBroker implements AutoCloseable {
  public static final String TOPIC = "words";
  private static final String GROUP = "counting";

  private final String address;
  private final KafkaRaftServer server;
  private final Admin admin;
  private final KafkaProducer<String, String> producer;

  public KafkaBroker(Path folder, int partitions) throws Exception {
    List<NodeAddress> ports = FreePorts.free(2);
    address = "127.0.0.1:" + ports.get(0).port();
    String quorum = "127.0.0.1:" + ports.get(1).port();
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "process.roles",
            "broker,controller",
            "node.id",
            "1",
            "listeners",
            "PLAINTEXT://" + address + ",CONTROLLER://" + quorum,
            "controller.listener.names",
            "CONTROLLER",
            "controller.quorum.voters",
            "1@" + quorum,
            "log.dirs",
            folder.resolve("data").toString(),
            "log.cleaner.dedupe.buffer.size",
            "2097152",
            "offsets.topic.replication.factor",
            "1",
            "offsets.topic.num.partitions",
            "1"));
    Path file = folder.resolve("server.properties");
    try (Writer writer = Files.newBufferedWriter(file)) {
      settings.store(writer, null);
    }
    String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + file};
    assertThat(StorageTool.execute(format, System.out)).isZero();
    server = new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM);
    server.startup();
    Map<String, Object> client = Map.of("bootstrap.servers", address);
    admin = Admin.create(client);
    producer = new KafkaProducer<>(client, new StringSerializer(), new StringSerializer());
    admin.createTopics(List.of(new NewTopic(TOPIC, partitions, (short) 1))).all().get();
  }

  public KafkaSpoutConfig.Builder<String, String> spout() {
    return KafkaSpoutConfig.builder(address, TOPIC).setProp("group.id", GROUP);
  }

  public void send(int partition, String value) {
    producer.send(new ProducerRecord<>(TOPIC, partition, null, value));
  }

  /** The sum of the spouts' committed offsets. */
  public long committed() throws Exception {
    return admin
        .listConsumerGroupOffsets(GROUP)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  @Override
  public void close() {
    producer.close();
    admin.close();
    server.shutdown();
    server.awaitShutdown();
  }
}
