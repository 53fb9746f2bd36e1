package io.evenkeel.integration.storm;

import static io.evenkeel.integration.storm.TopologyFixture.MANUAL;
import static io.evenkeel.integration.storm.TopologyFixture.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.integration.support.FrozenDatabase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.storm.bolt.JoinBolt;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.windowing.TupleWindow;
import org.junit.jupiter.api.Test;

/** Windowed bolts on two workers, whose shards move all the time. */
class WindowedBoltTest {
  private static final int SHARDS = 12;
  private static final int KEYS = 30;
  private static final int LAG = 8;
  private static final int JOIN_MILLIS = 20;
  private static final long END_OF_TIME = 1_000_000_000;
  private static final Fields KEY = new Fields("key");
  private static final List<Object> SHARD_NUMBERS =
      LongStream.range(0, SHARDS).<Object>mapToObj(shard -> shard).toList();

  /** Emits each event on two streams. Its time is out of order by at most the lag. */
  private static final class EventSpout extends BaseRichSpout {
    private transient TopologyProbe probe;
    private transient SpoutOutputCollector out;
    private long events;

    static long keyOf(long event) {
      return Math.floorMod(Long.hashCode(event * 0x9E3779B97F4A7C15L), KEYS);
    }

    static long timeOf(long event) {
      return 100 + event - event * 5 % (LAG + 1);
    }

    @Override
    public void open(
        Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
      probe = TopologyProbe.of(conf);
      out = collector;
    }

    @Override
    public void nextTuple() {
      Values scripted = probe.script.poll();
      if (scripted != null) {
        emit(scripted);
      } else if (!probe.stopped) {
        LockSupport.parkNanos(200_000);
        probe.counter("events").increment();
        emit(new Values(keyOf(events), timeOf(events), events++));
      }
    }

    private void emit(Values values) {
      for (String stream : List.of("left", "right")) {
        List<Object> id = List.of(stream, values);
        if (values.get(1) instanceof Long time && time < END_OF_TIME) {
          probe.unacked.add(id);
        }
        out.emit(stream, values, id);
      }
    }

    @Override
    public void ack(Object id) {
      probe.unacked.remove(id);
    }

    @Override
    public void fail(Object id) {
      probe.failed.add(id);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declareStream("left", new Fields("key", "time", "event"));
      declarer.declareStream("right", new Fields("key", "time", "event"));
    }
  }

  /** In event time, emits each key's events in the window; else numbers each key's new tuples. */
  private static final class Summary extends BaseWindowedBolt {
    private final Map<Long, Integer> totals = new HashMap<>();
    private transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(TupleWindow window) {
      // So that tuples queue up, and have to follow their shards.
      LockSupport.parkNanos(1_000_000);
      if (getTimestampExtractor() == null) {
        window
            .getNew()
            .forEach(
                tuple ->
                    out.emit(
                        tuple,
                        new Values(
                            tuple.getLong(0)
                                + " #"
                                + totals.merge(tuple.getLong(0), 1, Integer::sum))));
      } else {
        window.get().stream()
            .collect(
                Collectors.groupingBy(
                    tuple -> tuple.getLong(0),
                    Collectors.mapping(tuple -> tuple.getLong(2), Collectors.toList())))
            .forEach(
                (key, events) ->
                    out.emit(
                        new Values(
                            List.of(
                                    window.getStartTimestamp(),
                                    window.getEndTimestamp(),
                                    key,
                                    events)
                                .toString())));
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("line"));
    }
  }

  /** Counts each distinct result by where it came from. It fails those that hold the key -2. */
  private static final class Results extends BaseRichBolt {
    private transient TopologyProbe probe;
    private transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      probe = TopologyProbe.of(conf);
      out = collector;
    }

    @Override
    public void execute(Tuple input) {
      Object result =
          input.getValue(0) instanceof Tuple late
              ? late.getValues()
              : input.size() == 1 ? input.getValue(0) : List.copyOf(input.getValues());
      String from = input.getSourceStreamId().equals("late") ? "late" : input.getSourceComponent();
      probe.notes(from).merge(result, 1, (a, b) -> (int) a + (int) b);
      if (from.equals("sliding") && result.toString().contains(" -2, ")) {
        out.fail(input);
      } else {
        out.ack(input);
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  @Test
  void eventTimeWindowsAndJoinsAreExactAcrossMovesAndScaling() {
    try (TopologyFixture rig = twoWorkers()) {
      TopologyProbe probe = rig.probe;
      rig.builder.setBolt("plain", sliding(), 2).fieldsGrouping("events", "left", KEY);
      rig.builder
          .setBolt(
              "sliding",
              sliding().withLateTupleStream("late"),
              4,
              MANUAL.shards(SHARDS).activeTasks(3))
          .fieldsGrouping("events", "left", KEY);
      JoinBolt join =
          new JoinBolt(JoinBolt.Selector.STREAM, "left", "key")
              .join("right", "key", "left")
              .select("left:event,right:event");
      rig.builder
          .setBolt(
              "join",
              inEventTime(join.withTumblingWindow(BaseWindowedBolt.Duration.of(JOIN_MILLIS))),
              3,
              MANUAL.shards(SHARDS))
          .fieldsGrouping("events", "left", KEY)
          .fieldsGrouping("events", "right", KEY);
      // Storm cannot send a tuple within a tuple to another worker.
      rig.builder
          .setBolt("results", new Results(), 2)
          .shuffleGrouping("plain")
          .shuffleGrouping("sliding")
          .shuffleGrouping("join")
          .localOrShuffleGrouping("sliding", "late");
      rig.submit();
      until(
          "windows close",
          () -> !probe.notes("sliding").isEmpty() && !probe.notes("join").isEmpty());
      Map<String, List<Object>> shards = Map.of("sliding", SHARD_NUMBERS, "join", SHARD_NUMBERS);
      for (int tasks : List.of(4, 2)) {
        rig.churn(10, shards);
        rig.scale("sliding", tasks);
      }
      probe.stopped = true;
      LongStream.range(0, KEYS).forEach(key -> probe.script.add(new Values(key, END_OF_TIME, -1L)));
      until(
          "all is acked",
          () -> probe.script.isEmpty() && probe.unacked.size() == probe.failed.size());
      assertThat(probe.failed).isEmpty();
      assertThat(probe.notes("late")).isEmpty();
      assertThat(probe.notes("sliding")).isEqualTo(probe.notes("plain"));
      assertThat(probe.notes("join")).isEqualTo(joined(probe.count("events")));

      Values late = new Values(99L, 150L, -1L);
      probe.script.add(late);
      until(
          "it is late and acked",
          () -> probe.notes("late").containsKey(late) && probe.unacked.isEmpty());

      // The bolt names no anchors, so its results are anchored to the whole window.
      Values doomed = new Values(-2L, 2 * END_OF_TIME, -1L);
      probe.script.add(doomed);
      LongStream.range(0, KEYS)
          .forEach(key -> probe.script.add(new Values(key, 3 * END_OF_TIME, -1L)));
      until(
          "a failure downstream reaches the spout",
          () -> probe.failed.contains(List.of("left", doomed)));
    }
  }

  @Test
  void processingTimeWindowsShowEachTupleAsNewOnceAcrossMoves() {
    try (TopologyFixture rig = twoWorkers()) {
      TopologyProbe probe = rig.probe;
      Balancing balancing = MANUAL.keyedFields("totals").shards(SHARDS);
      BaseWindowedBolt.Duration slide = BaseWindowedBolt.Duration.of(50);
      rig.builder
          .setBolt("tumbling", new Summary().withTumblingWindow(slide), 3, balancing)
          .fieldsGrouping("events", "left", KEY);
      rig.builder
          .setBolt("each", new Summary().withWindow(slide), 3, balancing)
          .fieldsGrouping("events", "right", KEY);
      rig.builder
          .setBolt("results", new Results())
          .shuffleGrouping("tumbling")
          .shuffleGrouping("each");
      rig.submit();
      until("windows close", () -> !probe.notes("tumbling").isEmpty());
      rig.churn(15, Map.of("tumbling", SHARD_NUMBERS, "each", SHARD_NUMBERS));
      probe.stopped = true;
      until("all is acked", () -> probe.unacked.size() == probe.failed.size());

      Map<Long, Integer> totals = new HashMap<>();
      Map<Object, Object> expected = new HashMap<>();
      LongStream.range(0, probe.count("events"))
          .map(EventSpout::keyOf)
          .forEach(key -> expected.put(key + " #" + totals.merge(key, 1, Integer::sum), 1));
      assertThat(probe.failed).isEmpty();
      assertThat(probe.notes("tumbling")).isEqualTo(expected);
      assertThat(probe.notes("each")).isEqualTo(expected);
    }
  }

  @Test
  void tuplesAreAckedOnlyOnceTheFieldsAreStoredAndThoseOutliveTheTopology() throws Exception {
    String database = "jdbc:h2:mem:windows;DB_CLOSE_DELAY=-1";
    TopologyFixture first = new TopologyFixture();
    TopologyProbe probe = first.probe;
    try (first) {
      submitStored(first, database, 2);
      sendThroughAWindow(probe, 1);
      until("it is acked", probe.unacked::isEmpty);
      try (FrozenDatabase frozen = new FrozenDatabase(database)) {
        // Each pushes the one before it out of the window, and the first would be acked long since.
        IntStream.rangeClosed(2, 5).forEach(number -> sendThroughAWindow(probe, number));
        assertThat(probe.unacked).hasSize(4);
      }
      first.churn(3, Map.of("stored", SHARD_NUMBERS));
      until("all is acked", probe.unacked::isEmpty);
    }
    try (TopologyFixture second = first.again()) {
      // Or the old spout could take the next tuple.
      until("the first has ended", () -> probe.count("scripts ended") == 1);
      submitStored(second, database, 3);
      sendThroughAWindow(probe, 6);
    }

    assertThat(probe.notes("stored").values()).hasSize(6).containsOnly(1);
    assertThat(probe.failed).isEmpty();
  }

  private static void submitStored(TopologyFixture rig, String database, int tasks) {
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder
        .setBolt(
            "stored",
            new Summary().withTumblingWindow(BaseWindowedBolt.Duration.of(50)),
            tasks,
            MANUAL.keyedFields("totals").shards(SHARDS).store(StateStore.jdbc(database)))
        .fieldsGrouping("script", KEY);
    rig.builder.setBolt("results", new Results()).shuffleGrouping("stored");
    rig.submit();
  }

  private static void sendThroughAWindow(TopologyProbe probe, int number) {
    long before = probe.notes("stored").size();
    probe.script.add(ScriptSpout.tuple(7L));
    until("its window closes", () -> probe.notes("stored").size() > before);
    assertThat(probe.notes("stored")).containsKey("7 #" + number);
  }

  private static TopologyFixture twoWorkers() {
    TopologyFixture rig = new TopologyFixture();
    rig.conf.setNumWorkers(2);
    rig.conf.setMaxSpoutPending(3000);
    rig.conf.setMessageTimeoutSecs(60);
    rig.builder.setSpout("events", new EventSpout());
    return rig;
  }

  private static BaseWindowedBolt sliding() {
    return inEventTime(
        new Summary()
            .withWindow(BaseWindowedBolt.Duration.of(60), BaseWindowedBolt.Duration.of(20)));
  }

  /**
   * A watermark may equal the time of a tuple to come, which then misses the window that ends
   * there.
   */
  private static BaseWindowedBolt inEventTime(BaseWindowedBolt bolt) {
    return bolt.withTimestampField("time")
        .withLag(BaseWindowedBolt.Duration.of(LAG + 1))
        .withWatermarkInterval(BaseWindowedBolt.Duration.of(5));
  }

  private static Map<Object, Object> joined(long events) {
    Map<Object, Object> pairs = new HashMap<>();
    LongStream.range(0, events)
        .boxed()
        .collect(
            Collectors.groupingBy(
                event ->
                    List.of(EventSpout.keyOf(event), (EventSpout.timeOf(event) - 1) / JOIN_MILLIS)))
        .values()
        .forEach(
            group ->
                group.forEach(left -> group.forEach(right -> pairs.put(List.of(left, right), 1))));
    return pairs;
  }
}
