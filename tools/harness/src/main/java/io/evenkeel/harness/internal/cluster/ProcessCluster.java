package io.evenkeel.harness.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.FailureException;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.LocalCluster;
import org.apache.storm.StormSubmitter;
import org.apache.storm.daemon.nimbus.Nimbus;
import org.apache.storm.daemon.supervisor.Supervisor;
import org.apache.storm.generated.Nimbus.Iface;
import org.apache.storm.generated.RebalanceOptions;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.thrift.TException;
import org.apache.storm.utils.NimbusClient;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A real Storm cluster on this machine: Nimbus, a supervisor and each worker are processes, and
 * ZooKeeper is in this one. Each has a {@link LoopbackAgent}, so none outlives this process.
 */
public final class ProcessCluster implements StormCluster {
  static final List<String> SMALL_JVM =
      List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData");

  private static final Logger LOG = LoggerFactory.getLogger(ProcessCluster.class);
  private static final int MAX_TETHERS = 4096;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final TempFolder scratch = new TempFolder();
  private final Path jar = scratch.path().resolve("topology.jar");
  private final Thread onExit = new Thread(this::stop, "evenkeel-exit");
  private final Map<String, Process> daemons = new ConcurrentHashMap<>();
  private final Map<String, Object> conf = new HashMap<>();
  private @Nullable ServerSocket lifeline;
  private @Nullable LoopbackZooKeeper zooKeeper;

  /** A request to Nimbus. */
  public interface Request<R> {
    R to(Iface nimbus) throws TException;
  }

  private ProcessCluster() {}

  /**
   * Starts a cluster, and returns when it takes topologies.
   *
   * @param slots room for this many workers
   * @param grace how long a worker that is shut down may take; Storm always waits that long
   * @param packages a class from each package or library that topologies use besides the examples
   */
  public static ProcessCluster start(int slots, Duration grace, List<Class<?>> packages) {
    ProcessCluster cluster = new ProcessCluster();
    Runtime.getRuntime().addShutdownHook(cluster.onExit);
    try {
      cluster.open(slots, grace, packages);
      cluster.awaitSupervisor();
      return cluster;
    } catch (IOException | InterruptedException | RuntimeException e) {
      cluster.close();
      throw new FailureException("the Storm cluster did not start: " + e.getMessage(), e);
    }
  }

  @Override
  public String submit(String name, Map<String, Object> topologyConf, StormTopology topology) {
    Map<String, Object> all = new HashMap<>(topologyConf);
    all.put(Config.NIMBUS_SEEDS, conf.get(Config.NIMBUS_SEEDS));
    all.put(Config.NIMBUS_THRIFT_PORT, conf.get(Config.NIMBUS_THRIFT_PORT));
    return ask(
        nimbus -> {
          System.setProperty("storm.jar", jar.toString());
          StormSubmitter.submitTopology(name, all, topology);
          return nimbus.getTopologySummaryByName(name).get_id();
        });
  }

  @Override
  public void kill(String name) {
    ask(
        nimbus -> {
          nimbus.killTopologyWithOpts(name, LocalCluster.KILL_NOW);
          return name;
        });
  }

  /** As {@code storm rebalance}, with no wait. */
  public void rebalance(String name, int workers) {
    RebalanceOptions options = new RebalanceOptions();
    options.set_num_workers(workers);
    options.set_wait_secs(0);
    ask(
        nimbus -> {
          nimbus.rebalance(name, options);
          return name;
        });
  }

  public <R> R ask(Request<R> request) {
    try (NimbusClient client = NimbusClient.Builder.withConf(conf).build()) {
      return request.to(client.getClient());
    } catch (TException | RuntimeException e) {
      throw new FailureException("a request to Nimbus failed: " + e, e);
    }
  }

  @Override
  public void close() {
    stop();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException e) {
      LOG.debug("The JVM is already exiting", e);
    }
  }

  private synchronized void open(int slots, Duration grace, List<Class<?>> packages)
      throws IOException, InterruptedException {
    Path agent = scratch.path().resolve("tether.jar");
    ClassPathJars.writeAgent(agent, LoopbackAgent.class);
    // Tethers wait in its backlog, where the system resets them when the socket closes.
    lifeline = new ServerSocket(0, MAX_TETHERS, InetAddress.getLoopbackAddress());
    zooKeeper = new LoopbackZooKeeper(scratch.path().resolve("zookeeper"));
    List<String> tether =
        List.of(
            "-javaagent:" + agent + "=" + lifeline.getLocalPort(),
            LoopbackAgent.OPENS,
            "-Djava.net.preferIPv4Stack=true");
    conf.putAll(StormHome.conf(zooKeeper.port(), slots, grace, workerOptions(tether)));
    conf.put(Config.STORM_LOCAL_DIR, scratch.path().resolve("local").toString());
    StormHome.create(scratch.path(), conf);
    launch(Nimbus.class, tether, "-D" + LoopbackAgent.FOLDER_PROPERTY + "=" + scratch.path());
    launch(Supervisor.class, tether);
    ClassPathJars.writeTopology(jar, packages);
  }

  /** Workers do the measured work, so they get the command's own heap and compilers. */
  private static List<String> workerOptions(List<String> tether) {
    List<String> options = new ArrayList<>(tether);
    options.addAll(List.of("-XX:+UseSerialGC", "-XX:-UsePerfData"));
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("-Xmx") || option.startsWith("-XX:TieredStopAtLevel"))
        .forEach(options::add);
    return options;
  }

  private void launch(Class<?> main, List<String> tether, String... more) throws IOException {
    Path home = scratch.path();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(SMALL_JVM);
    command.addAll(tether);
    command.addAll(List.of(more));
    command.addAll(List.of("-Dstorm.home=" + home, "-Djava.io.tmpdir=" + home, "-cp"));
    command.add(
        Stream.concat(Stream.of(home.resolve("conf")), StormHome.classPath().stream())
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator)));
    command.add(main.getName());
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(home.toFile()).redirectErrorStream(true);
    // The user's own Storm must not leak in.
    builder.environment().keySet().removeIf(name -> name.startsWith("STORM_"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process daemon = builder.start();
    daemons.put(main.getSimpleName(), daemon);
    background(() -> relay(main.getSimpleName(), daemon));
  }

  private static void relay(String name, Process daemon) {
    try (BufferedReader output = daemon.inputReader(UTF_8)) {
      output.lines().forEach(line -> System.err.println(name + ": " + line));
    } catch (IOException | UncheckedIOException e) {
      LOG.debug("The output of {} has ended", name, e);
    }
  }

  private boolean hasSupervisor() {
    int port = (Integer) requireNonNull(conf.get(Config.NIMBUS_THRIFT_PORT));
    // Storm's client would wait ever longer between its own tries.
    try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return probe.isConnected() && ask(Iface::getClusterInfo).get_supervisors_size() > 0;
    } catch (IOException | FailureException e) {
      return false;
    }
  }

  private void awaitSupervisor() throws IOException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!hasSupervisor()) {
      for (Map.Entry<String, Process> daemon : daemons.entrySet()) {
        if (!daemon.getValue().isAlive()) {
          throw new IOException(daemon.getKey() + " ended at once");
        }
      }
      if (System.nanoTime() - deadline >= 0) {
        throw new IOException("it was not up after " + PATIENCE.toSeconds() + " s");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
    }
  }

  private synchronized void stop() {
    List<ProcessHandle> workers = daemons.values().stream().flatMap(Process::descendants).toList();
    daemons.values().forEach(daemon -> daemon.destroyForcibly().onExit().join());
    daemons.clear();
    workers.forEach(ProcessHandle::destroyForcibly);
    try {
      if (lifeline != null) {
        lifeline.close();
      }
    } catch (IOException e) {
      LOG.debug("The lifeline did not close cleanly", e);
    }
    if (zooKeeper != null) {
      zooKeeper.close();
      zooKeeper = null;
    }
    scratch.close();
  }

  private static void background(Runnable work) {
    Thread thread = new Thread(work, "evenkeel-cluster");
    thread.setDaemon(true);
    thread.start();
  }
}
