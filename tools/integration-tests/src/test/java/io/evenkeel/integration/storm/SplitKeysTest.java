package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.MergeableBolt;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Each kind of mergeable bolt on two workers, while keys are split, moved and joined under load.
 */
class SplitKeysTest {
  private static final int TASKS = 5;
  private static final Fields KEY = new Fields("key");
  private static final List<Object> HOT = LoadSpout.KEYS.subList(0, 6);
  private static final List<String> OPERATORS = List.of("keyed", "windowed", "stored", "ordinary");

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;
  private final Random random = new Random(1);

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void intervalsWindowsCleanupAndTheStoreSeeEachKeyWhole() throws IOException {
    String database = "jdbc:h2:mem:split-keys";
    Balancing manual = TopologyFixture.MANUAL;
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder.setBolt("keyed", new Count(false), TASKS, manual).fieldsGrouping("load", KEY);
    rig.builder
        .setBolt("windowed", new Count(true), TASKS, manual.window(2))
        .fieldsGrouping("load", KEY);
    rig.builder
        .setBolt("stored", new Count(false), TASKS, manual.store(StateStore.jdbc(database)))
        .fieldsGrouping("load", KEY);
    rig.builder
        .setBolt(
            "ordinary",
            new Ordinary(),
            TASKS,
            manual
                .keyedFields("counts", "total")
                .<Long>merge("total", Long::sum)
                .merge(
                    "counts",
                    (Map<Object, Long> a, Map<Object, Long> b) -> {
                      b.forEach((key, count) -> a.merge(key, count, Long::sum));
                      return a;
                    }))
        .fieldsGrouping("load", KEY);
    rig.conf.setNumWorkers(2);
    rig.submit();

    for (int round = 0; round < 4; round++) {
      splitAtRandom(TASKS);
      rig.churn(1, OPERATORS.stream().collect(Collectors.toMap(name -> name, name -> HOT)));
    }
    OPERATORS.forEach(operator -> rig.scale(operator, 3));
    splitAtRandom(3);
    rig.drain(2);

    Map<Object, Object> emitted = probe.emittedCounts();
    TopologyFixture.until(
        "an interval shows it all", () -> probe.notes("keyed interval").equals(emitted));
    TopologyFixture.until(
        "the panes add up", () -> probe.notes("windowed interval").equals(emitted));
    Map<Object, Object> stored = new HashMap<>();
    StoredState.byKeyValue(new JdbcAddress(database, null), rig.name, "stored")
        .forEach((key, values) -> stored.put(key, values.get(0)));
    assertThat(stored).isEqualTo(emitted);
    assertThat(OPERATORS)
        .allSatisfy(operator -> assertThat(rig.status(operator).aborts()).isZero());
    assertThat(rig.status("keyed").splitKeys()).isNotEmpty();
    assertThat(rig.finalCounts("keyed", TASKS)).isEqualTo(emitted);
    TopologyFixture.until(
        "all are cleaned up", () -> probe.count("ordinary total") >= probe.emittedTotal());
    assertThat(probe.count("ordinary total")).isEqualTo(probe.emittedTotal());
    assertThat(probe.notes("ordinary final")).isEqualTo(emitted);
    assertThat(probe.notes("parts").keySet()).isNotEmpty().isSubsetOf(HOT);
    assertThat(probe.notes("ordinary parts").keySet()).isNotEmpty().isSubsetOf(HOT);
    assertThat(probe.failed).isEmpty();
    assertThat(Set.copyOf(probe.violations)).isEmpty();
  }

  /** One task stands for a join. Returns once tuples have met the new splits. */
  private void splitAtRandom(int active) {
    for (String operator : OPERATORS) {
      for (Object key : HOT) {
        List<Integer> tasks = new ArrayList<>(IntStream.range(0, active).boxed().toList());
        Collections.shuffle(tasks, random);
        int parts = 1 + random.nextInt(active);
        rig.split(operator, key, tasks.subList(0, parts == 1 ? 0 : parts));
      }
    }
    OPERATORS.forEach(rig::awaitIdle);
    long emitted = probe.emittedTotal();
    TopologyFixture.until("tuples flow", () -> probe.emittedTotal() > emitted + 400);
  }

  /** Where it is not told of a part, its count must be that of all tasks' executions. */
  private static final class Count extends MergeableBolt<Long> {
    private final boolean windowed;
    private transient TopologyProbe probe;
    private transient String name;

    Count(boolean windowed) {
      this.windowed = windowed;
    }

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
      name = context.getThisComponentId();
    }

    @Override
    public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector out) {
      count.set(count.getOrDefault(0L) + 1);
      Object executed = add(probe, name + " executed", count.key(), 1);
      if (count.isPart()) {
        probe.notes("parts").put(count.key(), true);
      } else {
        probe.require(
            windowed || executed.equals(count.get()), name + " took a part for the whole");
      }
    }

    @Override
    public Long merge(Long a, Long b) {
      return a + b;
    }

    @Override
    public void onInterval(long interval, KeyedState<Long> count, BasicOutputCollector out) {
      probe.require(!count.isPart(), name + " closed an interval on a part");
      if (windowed) {
        add(probe, name + " interval", count.key(), count.getOrDefault(0L));
      } else {
        probe.notes(name + " interval").put(count.key(), count.get());
      }
    }

    @Override
    public void cleanup(Iterable<KeyedState<Long>> counts) {
      counts.forEach(
          count ->
              probe.require(
                  probe.notes(name + " final").put(count.key(), count.getOrDefault(0L)) == null,
                  name + " has a key on two tasks"));
      probe.counter(name + " ended").increment();
    }
  }

  private static Object add(TopologyProbe probe, String notes, Object key, long amount) {
    return probe.notes(notes).merge(key, amount, (a, b) -> (Long) a + (Long) b);
  }

  private static final class Ordinary extends BaseBasicBolt {
    private final Map<Object, Long> counts = new HashMap<>();
    private long total;
    private transient TopologyProbe probe;
    private transient TopologyContext context;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      probe = TopologyProbe.of(conf);
      this.context = context;
    }

    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      Object key = input.getValue(0);
      Long count = counts.merge(key, 1L, Long::sum);
      total++;
      Object executed = add(probe, "ordinary executed", key, 1);
      if (Balancing.isPart(context)) {
        probe.notes("ordinary parts").put(key, true);
      } else {
        probe.require(executed.equals(count), "ordinary took a part for the whole");
      }
    }

    @Override
    public void cleanup() {
      probe.notes("ordinary final").putAll(counts);
      probe.counter("ordinary total").add(total);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }
}
