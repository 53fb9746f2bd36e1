package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.Counting;
import com.codahale.metrics.Gauge;
import com.codahale.metrics.Metric;
import com.codahale.metrics.MetricRegistry;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.integration.support.SelfSignedKey;
import io.evenkeel.project.ReleasedOutput;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.metrics2.reporters.StormReporter;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecuredLinkTest {
  private static final String TOKEN = "the-workers-token";

  /** Stands where a user's reporter would. */
  public static final class Reporter implements StormReporter {
    static volatile MetricRegistry registry;
    static volatile Map<String, Object> conf;

    @Override
    @SuppressWarnings("deprecation")
    public void prepare(MetricRegistry given, Map<String, Object> all, Map<String, Object> own) {
      registry = given;
      conf = all;
    }

    @Override
    public void start() {}

    @Override
    public void stop() {}

    @Override
    public void close() {}
  }

  @Test
  void workersMigrateOverTlsWithATokenAndStormsMetricsShowTheHold(@TempDir Path folder)
      throws Exception {
    SelfSignedKey keys = SelfSignedKey.in(folder, "node");
    NodeSettings open = NodeSettings.embedded();
    NodeSettings settings =
        new NodeSettings(
            open.address(),
            open.seeds(),
            open.database(),
            open.overrides(),
            new NodeSecurity(TOKEN, keys.tls()));
    try (ControllerNode node = ControllerNode.start(settings);
        TopologyFixture rig = new TopologyFixture(node.url().toString())) {
      rig.builder.setToken(TOKEN);
      rig.builder.setTrustedCertificates(keys.certificate());
      rig.builder.setSpout("script", new ScriptSpout());
      rig.builder
          .setBolt("count", new StallingBolt(), 2, TopologyFixture.MANUAL)
          .fieldsGrouping("script", new Fields("key"));
      rig.conf.put(
          Config.TOPOLOGY_METRICS_REPORTERS, List.of(Map.of("class", Reporter.class.getName())));
      rig.submit();
      String key = TopologyFixture.keyOn(0, 2, "key");
      rig.send("count", key);
      TopologyFixture.until(
          "listed", () -> !node.actors().operators().toCompletableFuture().join().isEmpty());

      rig.probe.inCopy.arm();
      var id = node.actors().operators().toCompletableFuture().join().get(0).id();
      node.actors().move(id, List.of(new TableEntry(Key.of(key), 1)));
      rig.probe.inCopy.awaitReached();
      rig.send("count", key);
      rig.advanceToPause();
      TopologyFixture.until(
          "a tuple is held",
          () -> {
            rig.probe.script.add(ScriptSpout.tuple(key));
            return figure("held") > 0;
          });
      rig.probe.inPause.release();
      TopologyFixture.until("the epoch has grown", () -> figure("epoch") == 1);

      assertThat(figure("held")).isZero();
      assertThat(figure("held-total")).isPositive();
      assertThat(figure("hold-time")).isOne();
      ReleasedOutput.assertSenderMetrics(Reporter.registry, "count");
      assertThat(Reporter.conf.toString()).contains(rig.name).doesNotContain(TOKEN);
    }
  }

  private static long figure(String name) {
    Metric metric =
        Reporter.registry.getMetrics().entrySet().stream()
            .filter(entry -> entry.getKey().endsWith("evenkeel.count." + name))
            .findFirst()
            .orElseThrow()
            .getValue();
    return metric instanceof Gauge<?> gauge
        ? ((Number) gauge.getValue()).longValue()
        : ((Counting) metric).getCount();
  }
}
