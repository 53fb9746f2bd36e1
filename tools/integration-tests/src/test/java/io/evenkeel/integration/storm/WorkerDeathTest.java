package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.controller.EmbeddedController;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.integration.support.ChildJvm;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.apache.storm.Config;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What ends a worker ends a LocalCluster's JVM, so each of these gets a JVM of its own. */
class WorkerDeathTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "exception | java.lang.ArithmeticException: the bolt's own",
        "key       | 'script' emitted a tuple that 'count' cannot route: a java.time.Duration cannot",
        "setting   | topology.producer.batch.size is 100, but Evenkeel needs 1"
      })
  void theWorkerDiesWithTheCauseAsInPlainStorm(String fault, String message) throws Exception {
    try (ChildJvm jvm = new ChildJvm(folder, WorkerDeathTest.class, fault)) {
      assertThat(jvm.awaitExit()).isEqualTo(1);
      assertThat(jvm.output()).contains(message, "Worker died", "Storm has ended the run");
      assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }
  }

  public static void main(String[] args) throws InterruptedException {
    TopologyProbe.of("dies")
        .script
        .add(ScriptSpout.tuple(args[0].equals("key") ? Duration.ZERO : "key"));
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(EmbeddedController.start().url());
    builder.setSpout("script", new ScriptSpout());
    builder.setBolt("count", new Throws(), 1).fieldsGrouping("script", new Fields("key"));
    Config conf = new Config();
    conf.put(Config.TOPOLOGY_PRODUCER_BATCH_SIZE, args[0].equals("setting") ? 100 : 1);
    EmbeddedStorm.start(1).submit("dies", conf, builder.createTopology());
    new CountDownLatch(1).await();
  }

  private static final class Throws extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> state, BasicOutputCollector collector) {
      throw new ArithmeticException("the bolt's own");
    }
  }
}
