package io.evenkeel.bench.internal.storm;

import com.codahale.metrics.MetricRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.storm.Config;
import org.apache.storm.metrics2.reporters.StormReporter;

/** Reads the senders' {@code hold-time} from Storm's metrics, for workers in this JVM. */
public final class PauseReporter implements StormReporter {
  static final Map<String, Object> SETTINGS =
      Map.of(
          Config.TOPOLOGY_METRICS_REPORTERS,
          List.of(Map.of("class", PauseReporter.class.getName())));

  /** By topology. Storm makes the reporters, so they can be reached in no other way. */
  private static final Map<String, List<MetricRegistry>> WORKERS = new ConcurrentHashMap<>();

  /** Each pause that a sender of the topology saw, in ms. It lets go of the topology's workers. */
  static List<Double> take(String topology) {
    return Objects.requireNonNullElse(WORKERS.remove(topology), List.<MetricRegistry>of()).stream()
        .flatMap(
            worker ->
                worker.getTimers((name, timer) -> name.contains("hold-time")).values().stream())
        .flatMapToLong(timer -> Arrays.stream(timer.getSnapshot().getValues()))
        .mapToObj(nanos -> nanos / 1e6)
        .toList();
  }

  @Override
  @SuppressWarnings("deprecation")
  public void prepare(
      MetricRegistry registry, Map<String, Object> topology, Map<String, Object> own) {
    WORKERS
        .computeIfAbsent(
            String.valueOf(topology.get(Config.TOPOLOGY_NAME)),
            first -> new CopyOnWriteArrayList<>())
        .add(registry);
  }

  @Override
  public void start() {}

  @Override
  public void stop() {}

  @Override
  public void close() {}
}
