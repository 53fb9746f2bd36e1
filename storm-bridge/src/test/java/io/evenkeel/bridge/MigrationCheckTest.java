package io.evenkeel.bridge;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.storm.Config;
import org.apache.storm.bolt.JoinBolt;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.TupleUtils;
import org.apache.storm.windowing.TupleWindow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MigrationCheckTest {
  private static final Fields WORD = new Fields("word");
  private static final List<String> WRITTEN = new ArrayList<>();

  /** Has state in two fields, a cache, and a figure for its metrics. */
  private static class Count extends BaseBasicBolt {
    final Map<String, Integer> counts = new HashMap<>();
    private final Set<String> greeted = new HashSet<>();
    private final Map<String, String> upper = new HashMap<>();
    long executed;

    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      String word = input.getString(0);
      executed++;
      out.emit(
          new Values(
              upper.computeIfAbsent(word, String::toUpperCase),
              counts.merge(word, 1, Integer::sum),
              extra(word)));
    }

    Object extra(String word) {
      return greeted.add(word);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("word", "count", "extra"));
    }
  }

  private static final class Stamped extends Count {
    @Override
    Object extra(String word) {
      return UUID.randomUUID();
    }
  }

  private static final class Unmovable extends Count {
    private Object last;

    @Override
    Object extra(String word) {
      last = counts.keySet();
      return last != null;
    }
  }

  private static final class Sink extends Count {
    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      WRITTEN.add(input.getString(0) + counts.merge(input.getString(0), 1, Integer::sum));
    }
  }

  /** Emits the commonest word at each tick, as an object without equals. */
  private static final class Top extends Count {
    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      if (!TupleUtils.isTick(input)) {
        counts.merge(input.getString(0), 1, Integer::sum);
      } else if (!counts.isEmpty()) {
        out.emit(new Values("top", new int[] {Collections.max(counts.values())}, new Object()));
      }
    }

    @Override
    public Map<String, Object> getComponentConfiguration() {
      return Map.of(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 3);
    }
  }

  /**
   * Keeps a tuple until the next of its key comes, and emits nothing that would show the pairing.
   */
  private static final class Pairs extends BaseRichBolt {
    private final Map<String, Tuple> open = new HashMap<>();
    private transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(Tuple input) {
      Tuple first = open.remove(input.getString(0));
      out.emit(new Values("seen"));
      if (first == null) {
        open.put(input.getString(0), input);
      } else {
        out.ack(first);
        out.ack(input);
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(WORD);
    }
  }

  /** Mirrors its window in a field, by the identity of the tuples. */
  private static final class Mirror extends BaseWindowedBolt {
    private final Set<Tuple> inside = new HashSet<>();
    private transient OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(TupleWindow window) {
      inside.addAll(window.getNew());
      window.getExpired().forEach(inside::remove);
      out.emit(new Values(inside.size()));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("size"));
    }
  }

  private static final class Numbering extends KeyedBolt<Long> {
    private long number;

    @Override
    public void execute(Tuple input, KeyedState<Long> state, BasicOutputCollector out) {
      out.emit(new Values(++number));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("number"));
    }
  }

  @Test
  void forgottenFieldsAreNamedButNoCacheOrMetric() {
    words(new Count(), keyed("counts", "greeted")).verify();
    assertFails(
        words(new Count(), keyed("greeted")),
        "Add [counts] to keyedFields",
        "at tuple 3 [\"a\"]: emit [\"A\", 2, false], anchored to [3]");
    assertFails(words(new Count(), keyed()), "Add [counts, greeted] to keyedFields");
  }

  @Test
  void acksAreComparedToo() {
    words(new Pairs(), keyed("open")).verify();
    assertFails(words(new Pairs(), keyed()), "Add [open]", "ack tuple");
  }

  @Test
  void stateThatSpansKeysNeedsShards() {
    Duration ticks = Duration.ofSeconds(6);
    words(new Top(), keyed("counts").shards(2)).elapse(ticks).verify();
    assertFails(words(new Top(), keyed("counts")).elapse(ticks), "it needs shards");
    assertFails(words(new Top(), keyed().shards(2)).elapse(ticks), "Add [counts]");
  }

  @Test
  void outputThatDiffersByItselfIsToldFromAFault() {
    assertFails(words(new Stamped(), keyed("counts")), "Two plain runs of the bolt differ");
    words(new Stamped(), keyed("counts")).ignoring("extra").verify();
  }

  @Test
  void stateThatCannotMoveIsReported() {
    assertFails(words(new Unmovable(), keyed("counts", "last")), "cannot move or be stored");
  }

  @Test
  void aSinkIsComparedByItsSideEffects() {
    assertFails(words(new Sink(), keyed()), "emitted nothing");
    WRITTEN.clear();
    Supplier<?> drain =
        () -> {
          List<String> written = List.copyOf(WRITTEN);
          WRITTEN.clear();
          return written;
        };
    words(new Sink(), keyed("counts")).sideEffects(drain).verify();
    assertFails(words(new Sink(), keyed()).sideEffects(drain), "Add [counts]");
  }

  @Test
  void inputThatUsesNoKeyTwiceProvesNothing() {
    MigrationCheck check = new MigrationCheck(new Count(), keyed());
    check.fieldsGrouping("split", WORD, WORD).send("a").send("b");
    assertFails(check, "Send a key twice");
  }

  @Test
  void aKeyedBoltsOwnFieldsAreSuspected() {
    assertFails(words(new Numbering(), Balancing.defaults()), "The fields [number] change");
  }

  @Test
  void aTupleInBothAWindowAndAFieldStaysOneObject() {
    BaseWindowedBolt bolt =
        new Mirror().withWindow(BaseWindowedBolt.Count.of(3), BaseWindowedBolt.Count.of(2));
    words(bolt, keyed("inside").shards(2)).verify();
    assertFails(words(bolt, Balancing.defaults().shards(2)), "Add [inside]");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJoinNeedsNoField(boolean eventTime) {
    JoinBolt join =
        new JoinBolt("users", "id")
            .join("orders", "user", "users")
            .select("id,item")
            .withTumblingWindow(BaseWindowedBolt.Duration.seconds(1));
    MigrationCheck check =
        new MigrationCheck(
            eventTime ? join.withTimestampField("time") : join, Balancing.defaults().shards(4));
    MigrationCheck.Input users =
        check.fieldsGrouping("users", new Fields("id", "time"), new Fields("id"));
    MigrationCheck.Input orders =
        check.fieldsGrouping("orders", new Fields("item", "user", "time"), new Fields("user"));
    for (long i = 1; i < 40; i++) {
      users.send(i % 7, 100 * i);
      check.elapse(Duration.ofMillis(100));
      orders.send("item" + i, i % 5, 100 * i);
    }
    check.verify();
  }

  @Test
  void aWindowThatCannotWorkIsRefusedWithTheReason() {
    BaseWindowedBolt bolt = new Mirror().withTumblingWindow(BaseWindowedBolt.Duration.seconds(20));
    Balancing shards = Balancing.defaults().shards(2);
    assertThatThrownBy(() -> words(bolt, Balancing.defaults()))
        .hasMessageContaining("needs Balancing.shards");

    assertThatThrownBy(() -> words(bolt, shards).allGrouping("rules", WORD))
        .hasMessageContaining("a window holds only");
    assertThatThrownBy(words(bolt, shards)::verify).hasMessageContaining("add up to 40000 ms");
    assertThatThrownBy(words(new Mirror(), shards)::verify).hasMessageContaining("has no length");
    assertThatThrownBy(
            words(new Mirror().withWindow(BaseWindowedBolt.Count.of(9)), shards)
                    .configure(Map.of(Config.TOPOLOGY_MAX_SPOUT_PENDING, 9))
                ::verify)
        .hasMessageContaining("add up to 10 tuples");
  }

  @Test
  void mistakesInTheCheckAreNamed() {
    assertThatThrownBy(() -> words(new Count(), keyed("count")))
        .hasMessageContaining("has no field 'count'");
    MigrationCheck check = words(new Count(), keyed());
    assertThatThrownBy(() -> check.fieldsGrouping("split", WORD, WORD))
        .hasMessageContaining("already");
    assertThatThrownBy(() -> check.fieldsGrouping("more", WORD, new Fields("id")))
        .hasMessageContaining("is keyed by [id]");
    assertThatThrownBy(() -> check.fieldsGrouping("more", WORD, WORD).send("a", 1))
        .hasMessageContaining("but the tuple is [a, 1]");
    assertThatThrownBy(() -> check.ignoring("time")).hasMessageContaining("[time]");
  }

  private static Balancing keyed(String... fields) {
    return Balancing.defaults().keyedFields(fields);
  }

  private static MigrationCheck words(IComponent bolt, Balancing balancing) {
    MigrationCheck check = new MigrationCheck(bolt, balancing);
    MigrationCheck.Input input = check.fieldsGrouping("split", WORD, WORD);
    "abacabdeafabcc".chars().forEach(letter -> input.send(Character.toString(letter)));
    return check;
  }

  private static void assertFails(MigrationCheck check, String... parts) {
    assertThatThrownBy(check::verify)
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(parts);
  }
}
