package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.builder.BoltKinds;
import io.evenkeel.bridge.internal.once.IdOptions;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.testing.TestGlobalCount;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;

/** One task's bolt with exactly once, without Storm, on a clock and a store that a test drives. */
final class OnceTask implements TimeSource, IOutputCollector {
  static final long HORIZON = 100_000;

  /** What has left the task, in order: "emit VALUES for TREES", "ack TREE" or "fail TREE". */
  final List<String> said = new ArrayList<>();

  /** The last value of each emit. */
  final List<Object> ids = new ArrayList<>();

  final List<Throwable> errors = new ArrayList<>();
  final Map<Object, KeyEntry<Object>> entries = new LinkedHashMap<>();
  final RunningBolt running;
  long millis;

  private final TopologyContext context;
  private final List<Tuple> unstored = new ArrayList<>();

  /** The bolt reads "key", "id" and "text" from two spouts, and only its default stream is read. */
  OnceTask(IComponent bolt, StateOptions options) {
    StateOptions once =
        options
            .withDatabase(new JdbcAddress("jdbc:h2:mem:unused", null))
            .withIds(new IdOptions(List.of("id"), HORIZON, "id"));
    Map<String, Object> conf =
        Map.of(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1, Config.STORM_CLUSTER_MODE, "distributed");
    TopologyBuilder builder = new TopologyBuilder();
    builder.setBolt("sink", new TestGlobalCount()).shuffleGrouping("bolt");
    Map<String, Fields> streams = Map.of("default", new Fields("key", "id", "text"));
    context =
        new TopologyContext(
            builder.createTopology(),
            conf,
            Map.of(1, "left", 2, "right", 3, "bolt"),
            Map.of("bolt", List.of(3)),
            Map.of("left", streams, "right", streams),
            null,
            "id",
            null,
            null,
            3,
            0,
            List.of(),
            null,
            null,
            null,
            null,
            null,
            null);
    List<KeyedInput> inputs =
        Stream.of("left", "right")
            .map(source -> new KeyedInput(source, "default", List.of(0), once.shards()))
            .toList();
    KeyedInputs keyed = new KeyedInputs(inputs, List.of(1, 2), context);
    running =
        RunningBolt.start(
            BoltKinds.runnerFor(bolt, once),
            new TaskSetup(
                conf,
                context,
                new DeferringCollector(new OutputCollector(this)),
                once,
                keyed::groupingKeyOf,
                this),
            keyed,
            () -> 0);
  }

  /** Tree 0 stands for a tuple that is not tracked. */
  void send(long tree, Object key, Object id) {
    send(1, tree, key, id, "");
  }

  void send(int source, long tree, Object key, Object id, String text) {
    Tuple tuple =
        new TupleImpl(
            context,
            new Values(key, id, text),
            context.getComponentId(source),
            source,
            "default",
            tree == 0 ? MessageId.makeUnanchored() : MessageId.makeRootId(tree, 1));
    running.logic().apply(tuple, entry(running.logic().keyOf(tuple)));
    unstored.add(tuple);
  }

  /** Ends a checkpoint, and answers what has left the task since the last. */
  List<String> store() {
    unstored.forEach(running.logic()::onStored);
    unstored.clear();
    List<String> all = List.copyOf(said);
    said.clear();
    return all;
  }

  void fence() {
    unstored.forEach(running.logic()::onLost);
    unstored.clear();
  }

  KeyEntry<Object> entry(Object key) {
    return entries.computeIfAbsent(key, first -> new KeyEntry<>(key, Key.of(key).hash(), 0));
  }

  void closeInterval(Object key) {
    running.logic().closeInterval(entry(key), 0);
  }

  void tick() {
    millis += 1000;
    KeyTimer timer = running.timer().orElseThrow();
    timer.beginPass(millis);
    entries.values().forEach(timer::visit);
    timer.endPass();
  }

  /** Gives another task the key's row. */
  void restoreOn(OnceTask next, Object key) {
    Object state = entry(key).state();
    next.entry(key)
        .setState(
            next.running
                .logic()
                .restore(running.logic().serializeToStore(state), running.logic().takeIds(state)));
  }

  void moveTo(OnceTask next, Object key) {
    next.entry(key)
        .setState(
            next.running
                .logic()
                .deserializeMoved(running.logic().serializeToMove(entries.remove(key).state())));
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
    said.add(
        "emit "
            + values.subList(0, values.size() - 1)
            + " for "
            + anchors.stream().map(OnceTask::tree).toList());
    ids.add(values.get(values.size() - 1));
    return List.of();
  }

  @Override
  public void emitDirect(int task, String stream, Collection<Tuple> anchors, List<Object> values) {
    said.add("to task " + task);
    emit(stream, anchors, values);
  }

  @Override
  public void ack(Tuple input) {
    said.add("ack " + tree(input));
  }

  @Override
  public void fail(Tuple input) {
    said.add("fail " + tree(input));
  }

  @Override
  public void resetTimeout(Tuple input) {}

  @Override
  public void flush() {}

  @Override
  public void reportError(Throwable error) {
    errors.add(error);
  }

  private static long tree(Tuple tuple) {
    return tuple.getMessageId().getAnchors().stream().findAny().orElse(0L);
  }
}
