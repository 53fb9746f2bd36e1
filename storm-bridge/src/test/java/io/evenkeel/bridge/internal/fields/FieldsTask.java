package io.evenkeel.bridge.internal.fields;

import io.evenkeel.bridge.internal.keyed.KeyTimer;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;

/** One task's {@link FieldsRunner} without Storm, on a clock that a test sets. */
final class FieldsTask implements TimeSource, IOutputCollector {
  final List<List<Object>> emitted = new ArrayList<>();
  final List<Tuple> acked = new ArrayList<>();
  final List<Tuple> failed = new ArrayList<>();
  final List<Throwable> errors = new ArrayList<>();
  final Map<Object, KeyEntry<Object>> entries = new LinkedHashMap<>();
  final FieldsRunner runner;
  private final TopologyContext context;
  private long millis;

  FieldsTask(IComponent bolt, String... fields) {
    this(bolt, StateOptions.DEFAULTS.withKeyedFields(List.of(fields)));
  }

  FieldsTask(IComponent bolt, StateOptions options) {
    Map<String, Object> conf =
        new HashMap<>(
            Map.of(
                Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1, Config.STORM_CLUSTER_MODE, "distributed"));
    context =
        new TopologyContext(
            null,
            conf,
            Map.of(1, "source", 2, "bolt"),
            Map.of("source", List.of(1)),
            Map.of(),
            null,
            "id",
            null,
            null,
            2,
            0,
            List.of(),
            null,
            null,
            null,
            null,
            null,
            null);
    runner =
        new FieldsRunner(
            bolt,
            new TaskSetup(
                conf,
                context,
                new OutputCollector(this),
                options,
                tuple -> tuple.getValue(0),
                this));
  }

  TupleImpl tuple(Object... values) {
    return new TupleImpl(
        context, new Values(values), "source", 1, "default", MessageId.makeRootId(7, 8));
  }

  KeyEntry<Object> entry(Object key) {
    return entries.computeIfAbsent(key, first -> new KeyEntry<>(key, 0, 0));
  }

  /** The first value is the key. */
  TupleImpl send(Object... values) {
    TupleImpl tuple = tuple(values);
    runner.execute(tuple, entry(values[0]));
    return tuple;
  }

  void move(Object key, FieldsTask gainer) {
    gainer
        .entry(key)
        .setState(gainer.runner.deserialize(runner.serialize(entries.remove(key).state())));
  }

  /** A pass of the timer in this second. */
  void passAt(int second) {
    millis = 1000L * second;
    KeyTimer timer = runner.timer().orElseThrow();
    timer.beginPass(millis);
    entries.values().forEach(timer::visit);
    timer.endPass();
  }

  @Override
  public long millis() {
    return millis;
  }

  @Override
  public long nanos() {
    return millis * 1_000_000;
  }

  @Override
  public List<Integer> emit(String stream, Collection<Tuple> anchors, List<Object> values) {
    emitted.add(values);
    return List.of();
  }

  @Override
  public void emitDirect(int task, String stream, Collection<Tuple> anchors, List<Object> values) {
    emitted.add(values);
  }

  @Override
  public void ack(Tuple input) {
    acked.add(input);
  }

  @Override
  public void fail(Tuple input) {
    failed.add(input);
  }

  @Override
  public void resetTimeout(Tuple input) {}

  @Override
  public void flush() {}

  @Override
  public void reportError(Throwable error) {
    errors.add(error);
  }
}
