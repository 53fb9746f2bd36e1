package io.evenkeel.bridge.internal.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyTimer;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.keyed.TaskSetup;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.storm.Config;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.testing.TestGlobalCount;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;
import org.apache.storm.windowing.TupleWindow;
import org.junit.jupiter.api.Test;

/** One shard with a tumbling window of a second, on tasks whose clock the test sets. */
class WindowRunnerTest implements TimeSource, IOutputCollector {
  private static final long START = 1_000_250;
  private static final long WORK_NANOS = 6_000_000;
  private static final AtomicLong NANOS = new AtomicLong();

  private final List<String> calls = new ArrayList<>();
  private final KeyEntry<Object> shard = new KeyEntry<>(0L, 0, 0);
  private final Map<String, Object> conf =
      new HashMap<>(
          Map.of(
              Config.STORM_CLUSTER_MODE, "distributed", Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS, 30));
  private final TopologyContext context =
      new TopologyContext(
          topology(),
          conf,
          Map.of(1, "source", 2, "bolt"),
          Map.of("source", List.of(1), "bolt", List.of(2)),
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
  private long millis = START;
  private Supplier<BaseWindowedBolt> bolts = Total::new;
  private StateOptions options =
      StateOptions.DEFAULTS.withShards(1).withKeyedFields(List.of("total"));
  private BoltRunner task = newTask();

  private static class Total extends BaseWindowedBolt {
    int total;
    transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(TupleWindow window) {
      NANOS.addAndGet(WORK_NANOS);
      total += window.get().size();
      out.emit(
          new Values(window.getStartTimestamp() - START, window.getEndTimestamp() - START, total));
    }
  }

  /** Follows its window's size by what comes and goes. */
  private static final class Mirror extends Total {
    @Override
    public void execute(TupleWindow window) {
      total += window.getNew().size() - window.getExpired().size();
      out.emit(new Values(total));
    }
  }

  @Test
  void aShardKeepsItsWindowsAndItsAnchorsOnATaskThatStartedLater() {
    send(1);
    send(2);
    millis += 300;
    move();
    send(3);
    passAt(1000);
    assertThat(calls).isEmpty();
    passAt(1001);
    move();
    passAt(2001);
    assertThat(calls)
        .containsExactly(
            "emit [0, 1000, 3] on [1, 2, 3]",
            "ack 1, anchored 1",
            "ack 2, anchored 1",
            "ack 3, anchored 1");
  }

  @Test
  void tuplesPayForTheWorkOfTheirShardsWindows() {
    send(1);
    send(2);
    passAt(1001);
    move();
    assertThat(task.cost(send(3), 10)).isEqualTo(10 + WORK_NANOS / 2.0);
  }

  @Test
  void expiryResetsTheFieldsOnlyOnceTheWindowIsEmpty() {
    send(1);
    passAt(1001);
    send(2);
    task.expire(shard);
    passAt(3001);
    task.expire(shard);
    send(3);
    passAt(4001);
    assertThat(calls)
        .filteredOn(call -> call.startsWith("emit"))
        .containsExactly(
            "emit [0, 1000, 1] on [1]",
            "emit [1000, 2000, 2] on [2]",
            "emit [3000, 4000, 1] on [3]");
  }

  @Test
  void aPassSpoilsAMigrationsCopyOnlyIfItChangesTheShard() {
    send(1);
    shard.setCopied(true);
    passAt(500);
    assertThat(shard.copied()).isTrue();
    passAt(1001);
    assertThat(shard.copied()).isFalse();
    shard.setCopied(true);
    passAt(2001);
    assertThat(shard.copied()).as("after an ack").isFalse();
  }

  @Test
  void aCopyInTheMiddleOfAPassMakesNoWaitingTupleLate() {
    bolts = () -> new Total().withTimestampExtractor(tuple -> START + tuple.getLong(0));
    task = newTask();
    task.watch(new GivenQueues());
    task.onArrival(send(1));
    KeyTimer timer = task.timer().orElseThrow();
    timer.beginPass(millis);
    task.onArrival(tuple(100));
    task.onArrival(tuple(500));

    task.serializeToMove(shard.state());
    timer.visit(shard);
    timer.endPass();
    send(100);
    task.onArrival(tuple(1000));
    passAt(5000);

    assertThat(calls).containsExactly("emit [-250, 750, 2] on [1, 100]");
  }

  @Test
  void aStoreIsWrittenOnlyForAWindowAndTuplesThatLeaveWaitForIt() {
    useStore();
    List<Tuple> waiting = new ArrayList<>();
    Tuple first = send(1);
    passAt(500);
    assertThat(task.takeChange(waiting::add)).isFalse();

    passAt(1001);
    assertThat(task.takeChange(waiting::add)).isTrue();
    assertThat(waiting).isEmpty();

    passAt(2001);
    assertThat(task.takeChange(waiting::add)).isTrue();
    assertThat(waiting).containsExactly(first);
    assertThat(calls).containsExactly("emit [0, 1000, 1] on [1]");
  }

  @Test
  void afterACrashTheFieldsAreBackAndOnlyReplaysAreInTheWindow() {
    useStore();
    send(1);
    passAt(1001);
    send(2);
    crash();
    send(2);
    passAt(2002);

    assertThat(calls).containsExactly("emit [0, 1000, 1] on [1]", "emit [1001, 2001, 2] on [2]");
  }

  @Test
  void aFieldThatMirrorsTheWindowIsRightAfterCrashesAndEmptyWindows() {
    bolts = Mirror::new;
    useStore();
    send(1);
    send(2);
    passAt(1001);
    crash();
    crash();
    passAt(3500);
    move();
    send(1);
    send(2);
    passAt(4002);

    assertThat(calls).containsExactly("emit [2] on [1, 2]", "emit [2] on [1, 2]");
  }

  @Test
  void theSampleOfAStoredShardIsReadWithTheTuplesOfItsLastWindow() throws IOException {
    bolts = Mirror::new;
    useStore();
    try (InputStream in = getClass().getResourceAsStream("/window-format-2.txt")) {
      shard.setState(
          task.deserialize(HexFormat.of().parseHex(new String(in.readAllBytes(), UTF_8).strip())));
    }

    send(3);
    passAt(1001);

    assertThat(calls).containsExactly("emit [1] on [3]");
  }

  private void useStore() {
    options = options.withDatabase(new JdbcAddress("jdbc:h2:mem:unused", null));
    task = newTask();
  }

  private void crash() {
    byte[] bytes = task.serialize(shard.state());
    task = newTask();
    shard.setState(task.deserialize(bytes));
  }

  private BoltRunner newTask() {
    BaseWindowedBolt bolt = bolts.get().withTumblingWindow(BaseWindowedBolt.Duration.seconds(1));
    conf.putAll(bolt.getComponentConfiguration());
    return WindowRunner.factory(bolt, options)
        .start(new TaskSetup(conf, context, new OutputCollector(this), options, tuple -> 0, this));
  }

  private static StormTopology topology() {
    TopologyBuilder builder = new TopologyBuilder();
    builder.setBolt("bolt", new TestGlobalCount()).shuffleGrouping("source");
    return builder.createTopology();
  }

  private Tuple tuple(long number) {
    return new TupleImpl(
        context, new Values(number), "source", 1, "default", MessageId.makeRootId(number, number));
  }

  private Tuple send(long number) {
    Tuple tuple = tuple(number);
    task.execute(tuple, shard);
    return tuple;
  }

  private void move() {
    ByteBuffer bytes = task.serializeToMove(shard.state());
    task = newTask();
    shard.setState(task.deserializeMoved(bytes));
  }

  private void passAt(long sinceStart) {
    millis = START + sinceStart;
    KeyTimer timer = task.timer().orElseThrow();
    timer.beginPass(millis);
    timer.visit(shard);
    timer.endPass();
  }

  @Override
  public long millis() {
    return millis;
  }

  @Override
  public long nanos() {
    return NANOS.get();
  }

  @Override
  public List<Integer> emit(String stream, Collection<Tuple> anchors, List<Object> values) {
    anchors.forEach(anchor -> ((TupleImpl) anchor).updateAckVal(1));
    calls.add(
        "emit " + values + " on " + anchors.stream().map(anchor -> anchor.getValue(0)).toList());
    return List.of();
  }

  @Override
  public void ack(Tuple input) {
    calls.add("ack " + input.getValue(0) + ", anchored " + ((TupleImpl) input).getAckVal());
  }

  @Override
  public void emitDirect(int to, String stream, Collection<Tuple> anchors, List<Object> values) {
    calls.add("emitDirect");
  }

  @Override
  public void fail(Tuple input) {
    calls.add("fail");
  }

  @Override
  public void resetTimeout(Tuple input) {
    calls.add("resetTimeout");
  }

  @Override
  public void flush() {}

  @Override
  public void reportError(Throwable error) {
    throw new AssertionError(error);
  }
}
