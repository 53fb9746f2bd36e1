package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.executor.Executor;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What stops senders, and what must not. */
class FlowControlTest {
  private static final Fields KEY = new Fields("key");
  private static final String MOVING = TopologyFixture.keyOn(0, 3, "moving");
  private static final String BESIDE = TopologyFixture.keyOn(0, 3, "beside");
  private static final Balancing PATIENT =
      TopologyFixture.MANUAL.migrationTimeout(Duration.ofHours(1));

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @ParameterizedTest(name = "through {0} bolts")
  @ValueSource(ints = {0, 2})
  void theTuplesOfAPausedKeyDoNotUseUpMaxPending(int relays) {
    String source = "script";
    rig.builder.setSpout(source, new ScriptSpout());
    for (int relay = 0; relay < relays; relay++) {
      rig.builder.setBolt("relay" + relay, new RelayBolt()).shuffleGrouping(source);
      source = "relay" + relay;
    }
    rig.builder.setBolt("count", new StallingBolt(), 3, PATIENT).fieldsGrouping(source, KEY);
    rig.conf.setNumWorkers(2);
    rig.conf.setMaxSpoutPending(5);
    rig.submit();
    rig.send("count", MOVING);
    // This stops the gainer's thread, so it is in the loser's worker: the other must hear flags.
    rig.stallInPause("count", MOVING, 2);

    for (int round = 0; round < 50; round++) {
      probe.script.add(ScriptSpout.tuple(MOVING));
      rig.send("count", BESIDE);
    }

    assertThat(probe.notes("count count")).containsEntry(MOVING, 2L).containsEntry(BESIDE, 50L);
    probe.inPause.release();
    TopologyFixture.until("all is acked", probe.unacked::isEmpty);
    assertThat(probe.notes("count task")).containsEntry(MOVING, 2);
    rig.assertExact("count", 3);
  }

  @Test
  void emitsFromOnIntervalStopAtTheBoundOnHeldTuples() {
    int bound = 10;
    Balancing quick = PATIENT.interval(Duration.ofMillis(50)).maxHeldTuples(bound);
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("pulse", new Pulse(), 1, quick).fieldsGrouping("script", KEY);
    rig.builder.setBolt("count", new KeepsTime(), 3, quick).fieldsGrouping("pulse", KEY);
    rig.submit();
    rig.send("count", MOVING);
    probe.script.add(ScriptSpout.tuple(BESIDE));
    TopologyFixture.until("intervals pass", () -> probe.count("intervals") > 0);
    rig.stallInCopy("count", MOVING, 1);
    long copied = (Long) probe.notes("copied").get(MOVING);
    TopologyFixture.until(
        "the key changes", () -> (Long) probe.notes("count count").get(MOVING) > copied);
    rig.advanceToPause();

    TopologyFixture.until(
        "the bound is reached", () -> probe.count("pulses") - probe.count("count") >= bound);
    TopologyFixture.until(
        "twice as many intervals pass without an emit",
        () -> {
          long pulses = probe.count("pulses");
          awaitIntervals(2 * bound);
          return probe.count("pulses") == pulses;
        });

    long pulses = probe.count("pulses");
    probe.inPause.release();
    TopologyFixture.until("the emits go on", () -> probe.count("count") > pulses + 2 * bound);
    probe.stopped = true;
    TopologyFixture.until(
        "all are applied",
        () -> probe.count("silent") > 0 && probe.count("count") == probe.count("pulses"));
    assertThat(probe.notes("count task")).containsEntry(MOVING, 1);
    assertThat(rig.finalCounts("count", 3)).isEqualTo(probe.notes("pulsed"));
    assertThat(probe.violations).isEmpty();
  }

  @Test
  void aSpoutStopsThoughItsWorkerHasNoTask() throws ReflectiveOperationException {
    int bound = 10;
    String moving = TopologyFixture.keyOn(0, 2, "moving");
    Balancing quick = PATIENT.interval(Duration.ofMillis(50)).maxHeldTuples(bound);
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("count", new KeepsTime(), 2, quick).fieldsGrouping("script", KEY);
    rig.conf.setNumWorkers(3);
    rig.conf.setNumAckers(0);
    rig.submit();
    rig.send("count", TopologyFixture.keyOn(0, 2, "beside"));
    rig.send("count", moving);
    assertThat(rig.executors().stream().filter(executor -> executor.getTaskIds().get(0) > 0))
        .extracting(Executor::getWorkerData)
        .hasSize(3)
        .doesNotHaveDuplicates();
    rig.stallInPause("count", moving, 1);

    TopologyFixture.until(
        "the spout is not asked for a tuple",
        () -> {
          IntStream.range(0, bound).forEach(n -> probe.script.add(ScriptSpout.tuple(moving)));
          awaitIntervals(10);
          return !probe.script.isEmpty();
        });
    probe.inPause.release();

    TopologyFixture.until(
        "all are applied",
        () -> probe.script.isEmpty() && probe.count("count") == probe.emittedTotal());
    rig.assertExact("count", 2);
  }

  @Test
  void aSpoutWithNoMaxPendingKeepsTheTasksPaceLongBeforeAQueueIsFull() {
    rig.builder.setSpout("load", new LoadSpout());
    rig.builder.setBolt("count", new Slow(2000), 2, PATIENT).fieldsGrouping("load", KEY);
    rig.conf.setNumWorkers(2);
    rig.conf.remove(Config.TOPOLOGY_MAX_SPOUT_PENDING);
    rig.submit();
    TopologyFixture.until("tuples flow", () -> probe.emittedTotal() > 1000);

    TopologyFixture.until(
        "the spout emits at most twice what the tasks apply",
        () -> {
          long emitted = probe.emittedTotal();
          long applied = probe.count("count");
          TopologyFixture.until("the tasks go on", () -> probe.count("count") >= applied + 500);
          return probe.emittedTotal() - emitted <= 1000;
        });

    assertThat(probe.emittedTotal() - probe.count("count")).isLessThan(32_768);
    rig.drain(1, "count");
    rig.assertExact("count", 2);
  }

  @Test
  void pausedTuplesDoNotTimeOutWhileTheirTasksEmitsMeetBackPressure() {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("count", new Floods(), 3, PATIENT).fieldsGrouping("script", KEY);
    rig.builder.setBolt("sink", new Stuck()).shuffleGrouping("count");
    rig.conf.put(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE, Floods.QUEUE);
    rig.conf.setMessageTimeoutSecs(4);
    rig.submit();
    rig.send("count", MOVING);
    rig.stallInPause("count", MOVING, 1);
    TopologyFixture.until("the sink has acked", probe.unacked::isEmpty);
    probe.inExecute.arm();

    probe.script.add(ScriptSpout.tuple(MOVING));
    // These do time out, as they wait in Storm's queues. The second is emitted after any reset that
    // came before the flood.
    for (int round = 1; round <= 2; round++) {
      int timeouts = round;
      probe.script.add(ScriptSpout.tuple(BESIDE));
      TopologyFixture.until("a tuple times out", () -> probe.failed.size() >= timeouts);
    }

    assertThat(probe.failed).containsExactly(BESIDE, BESIDE);
  }

  @Test
  void tasksThatShareAnExecutorWorkOffTheirBacklogs() {
    int tuples = 4000;
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt("count", new Slow(200), 1, PATIENT)
        .setNumTasks(2)
        .fieldsGrouping("script", KEY);
    rig.conf.setMaxSpoutPending(tuples);
    rig.submit();

    IntStream.range(0, tuples).forEach(n -> probe.script.add(ScriptSpout.tuple("key" + n % 40)));

    TopologyFixture.until("all are applied", () -> probe.count("count") == tuples);
    rig.assertExact("count", 2);
  }

  private void awaitIntervals(int count) {
    long later = probe.count("intervals") + count;
    TopologyFixture.until("intervals pass", () -> probe.count("intervals") >= later);
  }

  /** Emits more than a queue holds for the key that stays. */
  private static final class Floods extends StallingBolt {
    static final int QUEUE = 64;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      for (int left = state.key().equals(BESIDE) ? 4 * QUEUE : 1; left > 0; left--) {
        super.execute(input, state, collector);
      }
    }
  }

  /** A plain bolt that the test can stop. */
  private static final class Stuck extends ProbeSink {
    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      probe.inExecute.pass();
    }
  }

  /** Slow enough for its tasks to take Storm's queue into backlogs of their own. */
  private static final class Slow extends WitnessBolt {
    private final long micros;

    Slow(long micros) {
      this.micros = micros;
    }

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(1000 * micros);
      super.execute(input, state, collector);
    }
  }

  /** Emits each of its keys once an interval, until the test stops it. */
  private static final class Pulse extends KeyedBolt<Boolean> {
    private transient TopologyProbe probe;
    private int task;
    private long sequence;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
      task = context.getThisTaskId();
    }

    @Override
    public void execute(Tuple input, KeyedState<Boolean> state, BasicOutputCollector collector) {
      state.set(true);
    }

    @Override
    public void onInterval(long interval, KeyedState<Boolean> state, BasicOutputCollector out) {
      if (probe.stopped) {
        probe.counter("silent").increment();
        return;
      }
      probe.notes("pulsed").merge(state.key(), 1L, (sum, one) -> (Long) sum + 1);
      probe.counter("pulses").increment();
      out.emit(new Values(state.key(), 0, task, ++sequence));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(ScriptSpout.FIELDS);
    }
  }

  /** Counts the intervals of a key that stays. */
  private static final class KeepsTime extends StallingBolt {
    @Override
    public void onInterval(long interval, KeyedState<Seen> state, BasicOutputCollector out) {
      if (state.key().toString().startsWith("beside")) {
        probe.counter("intervals").increment();
      }
    }
  }
}
