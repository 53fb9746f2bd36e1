package io.evenkeel.harness.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.LogRedirect;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.DaemonConfig;
import org.apache.storm.LocalCluster;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.metricstore.NoOpMetricStore;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Storm's {@link LocalCluster}, on loopback and leaving nothing behind, even after Ctrl-C. */
public final class EmbeddedStorm implements StormCluster {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStorm.class);
  private static final String TEMP_PROPERTY = "java.io.tmpdir";
  private static final long EXIT_MILLIS = 10_000;

  /** Slots lie below the ports that systems give to outgoing connections. */
  private static final int FIRST_PORT = 10_000;

  private static final int LAST_PORT = 32_000;

  private final TempFolder scratch = new TempFolder();
  private final Thread onExit = new Thread(this::closeOnExit, "evenkeel-exit");
  private @Nullable LoopbackZooKeeper zooKeeper;
  private @Nullable LocalCluster cluster;

  private EmbeddedStorm() {}

  /** Starts a cluster with room for this many workers. */
  public static EmbeddedStorm start(int slots) {
    return start(slots, builder -> {});
  }

  /** The same, with workers that send each other tuples through Netty, as on a real cluster. */
  public static EmbeddedStorm startWithNetty(int slots) {
    return start(
        slots,
        builder ->
            builder
                .withDaemonConf(Config.STORM_LOCAL_MODE_ZMQ, true)
                .withDaemonConf(Config.STORM_MESSAGING_TRANSPORT, LoopbackTransport.class.getName())
                .withSupervisorSlotPortMin(freePorts(slots)));
  }

  /** The same, after changes to the cluster's settings. */
  public static EmbeddedStorm start(int slots, Consumer<LocalCluster.Builder> adjust) {
    EmbeddedStorm storm = new EmbeddedStorm();
    Runtime.getRuntime().addShutdownHook(storm.onExit);
    try {
      storm.open(slots, adjust);
      return storm;
    } catch (Exception e) {
      storm.close();
      throw new FailureException("embedded Storm did not start: " + e, e);
    }
  }

  @Override
  public String submit(String name, Map<String, Object> conf, StormTopology topology) {
    try {
      cluster().submitTopology(name, conf, topology);
      return cluster().getTopologySummaryByName(name).get_id();
    } catch (Exception e) {
      throw new FailureException("Storm refused the topology: " + e, e);
    }
  }

  @Override
  public void kill(String name) {
    StormTimers.forgiveClosing();
    try {
      cluster().killTopologyWithOpts(name, LocalCluster.KILL_NOW);
    } catch (Exception e) {
      throw new FailureException("Storm did not kill the topology: " + e, e);
    }
  }

  public synchronized LocalCluster cluster() {
    return requireNonNull(cluster, "Storm has stopped");
  }

  @Override
  public void close() {
    stop();
    scratch.close();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException e) {
      LOG.debug("The JVM is already exiting", e);
    }
  }

  private synchronized void open(int slots, Consumer<LocalCluster.Builder> adjust)
      throws Exception {
    zooKeeper = new LoopbackZooKeeper(scratch.path().resolve("zookeeper"));
    Map<String, Object> conf = new HashMap<>();
    conf.put(Config.STORM_ZOOKEEPER_SERVERS, List.of("127.0.0.1"));
    conf.put(Config.STORM_ZOOKEEPER_PORT, zooKeeper.port());
    conf.put(Config.STORM_LOCAL_HOSTNAME, "127.0.0.1");
    conf.put(Config.TOPOLOGY_ENABLE_MESSAGE_TIMEOUTS, true);

    // A worker in this JVM has ended by the time that the supervisor begins this wait.
    conf.put(Config.SUPERVISOR_WORKER_SHUTDOWN_SLEEP_SECS, 0);
    conf.put(DaemonConfig.SUPERVISOR_MONITOR_FREQUENCY_SECS, 1);
    conf.put(DaemonConfig.STORM_METRIC_STORE_CLASS, NoOpMetricStore.class.getName());
    // LocalCluster makes its folders wherever this property says, and has no other setting.
    String temp = System.setProperty(TEMP_PROPERTY, scratch.path().toString());
    try {
      LocalCluster.Builder builder =
          new LocalCluster.Builder()
              .withDaemonConf(conf)
              .withSupervisors(1)
              .withPortsPerSupervisor(slots);
      adjust.accept(builder);
      cluster = builder.build();
    } finally {
      System.setProperty(TEMP_PROPERTY, temp);
    }
  }

  /** The first of so many free ports in a row, which is how LocalCluster numbers its slots. */
  private static int freePorts(int count) {
    return ThreadLocalRandom.current()
        .ints(100, FIRST_PORT, LAST_PORT)
        .filter(first -> IntStream.range(first, first + count).allMatch(EmbeddedStorm::isFree))
        .findFirst()
        .orElseThrow(() -> new FailureException("no free ports for Storm's workers"));
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  private synchronized void stop() {
    try {
      if (cluster != null) {
        StormTimers.forgiveClosing();
        cluster.close();
      }
    } catch (Exception e) {
      LOG.warn("Storm did not stop cleanly", e);
    } finally {
      cluster = null;
      if (zooKeeper != null) {
        zooKeeper.close();
        zooKeeper = null;
      }
    }
  }

  private static boolean stormIsExiting() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Arrays::stream)
        .anyMatch(
            frame ->
                frame.getClassName().equals(Utils.class.getName())
                    && frame.getMethodName().equals("exitProcess"));
  }

  /** On a thread of its own, since the exit may be Storm's, from a thread that stopping joins. */
  private void closeOnExit() {
    if (stormIsExiting()) {
      LogRedirect.lastWords("Storm has ended the run, after an error in a spout or bolt");
    }
    Thread stopping = new Thread(this::stop, "evenkeel-stop");
    stopping.start();
    try {
      stopping.join(EXIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    scratch.close();
  }
}
