package io.evenkeel.bridge.internal.fields;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.evenkeel.bridge.LoggedWarnings;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseTickTupleAwareRichBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.TimeCacheMap;
import org.junit.jupiter.api.Test;

class FieldsRunnerTest {
  private static final StateOptions STORED =
      StateOptions.DEFAULTS.withDatabase(new JdbcAddress("jdbc:h2:mem:unused", null));

  @Test
  void fieldsOfEveryKindBelongToTheirKeyAndMoveWithIt() {
    String[] names = {
      "counts", "flag", "letter", "tiny", "small", "whole", "single", "real", "lazy"
    };
    FieldsTask loser = new FieldsTask(new EveryKind(), names);
    FieldsTask gainer = new FieldsTask(new EveryKind(), names);
    loser.send("a", 1);
    loser.send("b", 1);
    loser.move("a", gainer);
    gainer.send("a", 1);

    assertThat(loser.emitted)
        .containsExactly(
            List.of("a", 1),
            List.of("true b -1 -1 6 0.1 0.1 x"),
            List.of("b", 1),
            List.of("true b -1 -1 6 0.1 0.1 x"));
    assertThat(gainer.emitted)
        .containsExactly(List.of("a", 2), List.of("false c -2 -2 7 0.2 0.2 xx"));
  }

  @Test
  void aKeptTupleMovesWithItsTreeAndItsAckValue() {
    FieldsTask loser = new FieldsTask(new Keeps(), "kept");
    FieldsTask gainer = new FieldsTask(new Keeps(), "kept");
    TupleImpl sent = loser.send("a", new Parser());
    sent.updateAckVal(42);
    loser.move("a", gainer);
    gainer.passAt(1);

    TupleImpl acked = (TupleImpl) gainer.acked.get(0);
    assertThat(acked.getAckVal()).isEqualTo(42);
    assertThat(acked.getMessageId()).isEqualTo(sent.getMessageId());
    assertThat(acked.getValue(1)).isInstanceOf(Parser.class);
    assertThat(loser.acked).isEmpty();
  }

  @Test
  void aKeyGetsEachTickOnceWhicheverTasksClockIsAhead() {
    FieldsTask slow = new FieldsTask(new Counts(), "counts");
    FieldsTask fast = new FieldsTask(new Counts(), "counts");
    slow.send("a", 1);
    fast.passAt(2);
    slow.move("a", fast);
    fast.send("a", 1);
    fast.passAt(2);
    fast.move("a", slow);
    IntStream.rangeClosed(1, 3).forEach(slow::passAt);

    assertThat(fast.emitted)
        .filteredOn(values -> values.size() == 3)
        .containsExactly(List.of("tick", "a", 1), List.of("tick", "a", 1));
    assertThat(slow.emitted)
        .filteredOn(values -> values.size() == 3)
        .containsExactly(List.of("tick", "a", 2));
  }

  @Test
  void aShardGetsTicksBeforeItsFirstTupleAndAfterItExpires() {
    Counts bolt = new Counts();
    FieldsTask task =
        new FieldsTask(
            bolt, StateOptions.DEFAULTS.withKeyedFields(List.of("counts")).withShards(2));
    task.entry(0L);
    task.entry(1L);
    task.passAt(1);
    task.send(0L, 1);
    task.runner.expire(task.entry(0L));
    task.passAt(2);
    task.passAt(2);

    assertThat(bolt.ticks).isEqualTo(4);
    assertThat(task.emitted).containsExactly(List.of(0L, 1));
  }

  @Test
  void aTaskWithoutKeysGetsTheTickItself() {
    Counts bolt = new Counts();
    FieldsTask task = new FieldsTask(bolt, "counts");
    task.passAt(1);
    task.passAt(1);

    assertThat(bolt.ticks).isOne();
  }

  @Test
  void aKeyThatIsBackAtItsFirstValuesIsForgotten() {
    FieldsTask task = new FieldsTask(new Counts(), "counts");
    task.send("a", 1);
    task.send("b", 1);
    task.send("a", -1);
    task.entries.values().forEach(entry -> task.runner.closeInterval(entry, 0));

    assertThat(task.entry("a").state()).isNull();
    assertThat(task.entry("b").state()).isNotNull();
  }

  @Test
  void aSideInputFindsTheFirstValuesAndCannotChangeThem() {
    FieldsTask task = new FieldsTask(new Counts(), "counts");
    task.send("a", 1);
    task.runner.onSideInput(task.tuple("a", 5));
    task.runner.onSideInput(task.tuple("a", 5));
    task.send("a", 1);

    assertThat(task.emitted).extracting(values -> values.get(1)).containsExactly(1, 5, 5, 2);
    assertThat(task.errors).singleElement().asString().contains("belongs to no key or shard");
  }

  @Test
  void cleanupSeesAllKeysAtOnceIfTheyAddUpAndElseOneByOne() {
    FieldsTask maps = new FieldsTask(new EveryKind(), "counts");
    FieldsTask mixed = new FieldsTask(new EveryKind(), "counts", "whole");
    for (FieldsTask task : List.of(maps, mixed)) {
      task.send("a", 1);
      task.send("b", 2);
      task.emitted.clear();
      task.runner.cleanup(task.entries.values());
    }

    assertThat(maps.emitted).containsExactly(List.of(Map.of("a", 1, "b", 2)));
    assertThat(mixed.emitted).containsExactly(List.of(Map.of("a", 1)), List.of(Map.of("b", 2)));
  }

  @Test
  void whatStateSharesWithAnUnnamedFieldIsTheTasksOwnUntilTheBoltLetsGoOfIt() {
    Shares gainersBolt = new Shares();
    FieldsTask loser = new FieldsTask(new Shares(), "held");
    FieldsTask gainer = new FieldsTask(gainersBolt, "held");
    loser.send("a", 1);
    loser.move("a", gainer);
    gainer.runner.cleanup(gainer.entries.values());

    assertThat(gainersBolt.held).containsExactly(gainersBolt.parser, List.of("a"));
  }

  @Test
  void aTimeCacheMapExpiresItsEntriesOnTheTaskWhereItsKeyIsThen() {
    FieldsTask loser = new FieldsTask(new Expires(), "pending");
    FieldsTask gainer = new FieldsTask(new Expires(), "pending");
    loser.send("a", 1);
    loser.passAt(4);
    loser.move("a", gainer);
    gainer.passAt(5);
    assertThat(gainer.failed).isEmpty();
    gainer.passAt(6);
    gainer.runner.closeInterval(gainer.entry("a"), 0);

    assertThat(gainer.failed).hasSize(1);
    assertThat(loser.failed).isEmpty();
    assertThat(gainer.entry("a").state()).isNull();
  }

  @Test
  void anIdleKeysCacheExpiresOnItsTaskAndTheKeyIsThenForgotten() {
    Caches gainersBolt = new Caches();
    FieldsTask loser = new FieldsTask(new Caches(), "pending");
    FieldsTask gainer = new FieldsTask(gainersBolt, "pending");
    loser.send("a", 1);
    loser.move("a", gainer);
    gainersBolt.nanos.set(9);
    gainer.runner.closeInterval(gainer.entry("a"), 0);
    assertThat(gainer.failed).isEmpty();
    gainersBolt.nanos.set(10);
    gainer.runner.closeInterval(gainer.entry("a"), 1);

    assertThat(gainer.failed).hasSize(1);
    assertThat(loser.failed).isEmpty();
    assertThat(gainer.entry("a").state()).isNull();
  }

  @Test
  void aMapOfTheBoltsOwnKeepsItsOrderAndIsForgottenOnceItIsEmpty() {
    FieldsTask loser = new FieldsTask(new Recent(), "recent");
    FieldsTask gainer = new FieldsTask(new Recent(), "recent");
    IntStream.of(1, 2, 1).forEach(item -> loser.send("a", item));
    loser.move("a", gainer);
    gainer.send("a", 3);
    assertThat(gainer.emitted).containsExactly(List.of("evicted", 2));

    gainer.send("a", 0);
    gainer.runner.closeInterval(gainer.entry("a"), 0);
    assertThat(gainer.entry("a").state()).isNull();
  }

  @Test
  void cleanupDoesNotPourAllKeysIntoAWrappedMapOfTheBoltsOwn() {
    FieldsTask task = new FieldsTask(new Recent(), "recent");
    IntStream.of(1, 2, 3).forEach(key -> task.send(key, key));
    task.runner.cleanup(task.entries.values());

    assertThat(task.emitted).isEmpty();
  }

  @Test
  void aStoredValueThatNoLongerFitsItsFieldIsRefused() {
    FieldsTask before = new FieldsTask(new Counts(), STORED.withKeyedFields(List.of("counts")));
    FieldsTask after =
        new FieldsTask(
            new Base() {
              List<Object> counts;

              @Override
              protected void process(Tuple input) {
                counts = List.of();
              }
            },
            STORED.withKeyedFields(List.of("counts")));
    before.send("a", 1);

    assertThatThrownBy(() -> before.move("a", after))
        .hasStackTraceContaining("for the field 'counts', which is a java.util.List");
  }

  @Test
  void storedValuesAreReadByNameAndNeverDropped() {
    FieldsTask before = new FieldsTask(new Counts(), STORED.withKeyedFields(List.of("counts")));
    FieldsTask after =
        new FieldsTask(new EveryKind(), STORED.withKeyedFields(List.of("counts", "whole")));
    before.send("a", 1);
    before.move("a", after);
    after.send("a", 1);

    assertThat(after.emitted.get(0)).containsExactly("a", 2);
    assertThatThrownBy(() -> after.move("a", before))
        .hasMessageContaining("has the field 'int whole', but the keyed fields are now [counts]");
  }

  @Test
  void aFirstValueThatCannotBeCopiedIsRefusedAtTheStart() {
    Shares bolt = new Shares();
    bolt.held.add(Thread.currentThread());

    assertThatThrownBy(() -> new FieldsTask(bolt, "held"))
        .hasMessageContaining("[held] of 'bolt' cannot be copied")
        .hasMessageContaining("java.lang.Thread");
  }

  @Test
  void anUnnamedFieldThatGrowsWithTheKeysGetsOneWarning() {
    FieldsTask forgetful = new FieldsTask(new EveryKind(), "whole");
    FieldsTask right = new FieldsTask(new EveryKind(), "counts");

    assertThat(
            LoggedWarnings.during(
                () -> IntStream.range(0, 20).forEach(key -> forgetful.send(key, 1))))
        .singleElement()
        .asString()
        .contains("'counts' of 'bolt' grows with the keys");
    assertThat(
            LoggedWarnings.during(() -> IntStream.range(0, 20).forEach(key -> right.send(key, 1))))
        .isEmpty();
  }

  @Test
  void aTupleOfAKnownKeyAllocatesNothing() {
    FieldsTask task = new FieldsTask(new Sums(), "sum", "seen");
    Tuple tuple = task.tuple("a");
    KeyEntry<Object> entry = task.entry("a");
    Runnable tuples =
        () -> IntStream.range(0, 20_000).forEach(each -> task.runner.execute(tuple, entry));
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    tuples.run();
    long before = threads.getCurrentThreadAllocatedBytes();
    tuples.run();

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(20_000);
  }

  private static final class Caches extends Base {
    final AtomicLong nanos = new AtomicLong();
    private Cache<Object, Tuple> pending;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      pending =
          Caffeine.newBuilder()
              .ticker(nanos::get)
              .expireAfterWrite(10, TimeUnit.NANOSECONDS)
              .<Object, Tuple>removalListener((key, tuple, cause) -> collector.fail(tuple))
              .build();
    }

    @Override
    protected void process(Tuple input) {
      pending.put(input.getValue(0), input);
    }
  }

  /** Keeps the two items that it saw last. A 0 clears them. */
  private static final class Recent extends Base {
    private final Map<Object, Boolean> recent =
        Collections.synchronizedMap(
            new LinkedHashMap<>(4, 0.75f, true) {
              @Override
              protected boolean removeEldestEntry(Map.Entry<Object, Boolean> eldest) {
                if (size() > 2) {
                  out.emit(new Values("evicted", eldest.getKey()));
                }
                return size() > 2;
              }
            });

    @Override
    protected void process(Tuple input) {
      if (input.getInteger(1) == 0) {
        recent.clear();
      } else {
        recent.put(input.getValue(1), true);
      }
    }
  }

  private static final class Sums extends Base {
    private final long[] seen = new long[1];
    private double sum;

    @Override
    protected void process(Tuple input) {
      sum += ++seen[0];
    }
  }

  private abstract static class Base extends BaseTickTupleAwareRichBolt {
    OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  private static class Counts extends Base {
    private final Map<Object, Integer> counts = new HashMap<>();
    int ticks;

    @Override
    protected void process(Tuple input) {
      Object key = input.getValue(0);
      out.emit(
          new Values(
              key, counts.merge(key, input.getInteger(1), (a, b) -> a + b == 0 ? null : a + b)));
    }

    @Override
    protected void onTickTuple(Tuple tick) {
      ticks++;
      counts.forEach((key, count) -> out.emit(new Values("tick", key, count)));
    }

    @Override
    public void cleanup() {
      out.emit(new Values(counts));
    }
  }

  private static final class EveryKind extends Counts {
    private boolean flag;
    private char letter = 'a';
    private byte tiny;
    private short small;
    private int whole;
    private float single;
    private transient double real;
    private transient StringBuilder lazy;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      super.prepare(conf, context, collector);
      whole = 5;
    }

    @Override
    protected void process(Tuple input) {
      super.process(input);
      flag = !flag;
      single += 0.1f;
      real += 0.1;
      lazy = lazy == null ? new StringBuilder() : lazy;
      out.emit(
          new Values(
              "%s %s %s %s %s %s %s %s"
                  .formatted(
                      flag, ++letter, --tiny, --small, ++whole, single, real, lazy.append('x'))));
    }
  }

  private static final class Keeps extends Base {
    private final List<Tuple> kept = new ArrayList<>();

    @Override
    protected void process(Tuple input) {
      kept.add(input);
    }

    @Override
    protected void onTickTuple(Tuple tick) {
      kept.forEach(out::ack);
      kept.clear();
    }
  }

  /** Storm could not send it to another worker. */
  private static final class Parser {}

  private static final class Shares extends Base {
    final Parser parser = new Parser();
    final List<Object> held = new ArrayList<>();
    private List<Object> scratch = new ArrayList<>();

    @Override
    protected void process(Tuple input) {
      scratch.add(input.getValue(0));
      held.addAll(List.of(parser, scratch));
      scratch = new ArrayList<>();
    }
  }

  @SuppressWarnings("deprecation")
  private static final class Expires extends Base {
    private TimeCacheMap<Object, Tuple> pending;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      pending = new TimeCacheMap<>(4, (key, tuple) -> collector.fail(tuple));
    }

    @Override
    protected void process(Tuple input) {
      pending.put(input.getValue(0), input);
    }
  }
}
