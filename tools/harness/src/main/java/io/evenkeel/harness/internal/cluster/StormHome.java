package io.evenkeel.harness.internal.cluster;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.apache.storm.Config;
import org.apache.storm.DaemonConfig;
import org.apache.storm.metricstore.NoOpMetricStore;

/** Lays out the folder that a Storm release would unpack to, from the jars that Maven fetched. */
final class StormHome {
  /** Storm's client and what it depends on. Workers get nothing else but the topology's jar. */
  private static final Pattern WORKER_JARS =
      Pattern.compile(
          "(storm-client|storm-shaded-deps|slf4j-api|log4j|kryo|reflectasm|objenesis|minlog|metrics"
              + "|amqp-client|bc[a-z]+|jakarta\\.activation|jakarta\\.xml|javax\\.annotation)"
              + "[-.].*\\.jar");

  private static final String LOOPBACK = "127.0.0.1";

  private StormHome() {}

  static void create(Path home, Map<String, Object> conf) throws IOException {
    Path lib = Files.createDirectories(home.resolve("lib-worker"));
    for (Path jar : classPath()) {
      if (WORKER_JARS.matcher(String.valueOf(jar.getFileName())).matches()) {
        Files.createSymbolicLink(lib.resolve(jar.getFileName()), jar);
      }
    }
    // A worker's output reaches the command's log through its supervisor's.
    try (InputStream logging = StormHome.class.getResourceAsStream("/evenkeel-log4j2.xml")) {
      Files.copy(logging, Files.createDirectories(home.resolve("log4j2")).resolve("worker.xml"));
    }
    // JSON is YAML.
    Files.write(
        Files.createDirectories(home.resolve("conf")).resolve("storm.yaml"),
        new ObjectMapper().writeValueAsBytes(conf));
  }

  static List<Path> classPath() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getProperty("java.class.path"))
        .map(entry -> Path.of(entry).toAbsolutePath())
        .toList();
  }

  /** A cluster on loopback that notices changes within a second, where Storm would take ten. */
  static Map<String, Object> conf(int zooKeeper, int slots, Duration grace, List<String> options) {
    List<Integer> ports = freePorts(2 + slots);
    Map<String, Object> conf = new HashMap<>();
    conf.put(Config.STORM_ZOOKEEPER_SERVERS, List.of(LOOPBACK));
    conf.put(Config.STORM_ZOOKEEPER_PORT, zooKeeper);
    conf.put(Config.STORM_LOCAL_HOSTNAME, LOOPBACK);
    conf.put(Config.NIMBUS_SEEDS, List.of(LOOPBACK));
    conf.put(Config.NIMBUS_THRIFT_PORT, ports.get(0));
    conf.put(Config.SUPERVISOR_THRIFT_PORT, ports.get(1));
    conf.put(DaemonConfig.SUPERVISOR_SLOTS_PORTS, ports.subList(2, ports.size()));
    conf.put(Config.SUPERVISOR_WORKER_SHUTDOWN_SLEEP_SECS, grace.toSeconds());
    conf.put(DaemonConfig.NIMBUS_MONITOR_FREQ_SECS, 1);
    conf.put(DaemonConfig.SUPERVISOR_MONITOR_FREQUENCY_SECS, 1);
    conf.put(Config.TASK_REFRESH_POLL_SECS, 1);
    conf.put(DaemonConfig.STORM_METRIC_STORE_CLASS, NoOpMetricStore.class.getName());
    conf.put(Config.WORKER_CHILDOPTS, options);
    conf.put(Config.TOPOLOGY_WORKER_LOGWRITER_CHILDOPTS, ProcessCluster.SMALL_JVM);
    return conf;
  }

  /** Below the range that the system hands out, so that no outgoing connection takes one. */
  private static List<Integer> freePorts(int count) {
    return new Random()
        .ints(21_000, 32_000)
        .distinct()
        .filter(StormHome::isFree)
        .limit(count)
        .boxed()
        .toList();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
