package io.evenkeel.integration.run;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.MergeableBolt;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.examples.CountBolt;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.kafka.spout.KafkaSpout;
import org.apache.storm.kafka.spout.KafkaSpoutConfig;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * A topology that counts the words of a topic's lines twice: in "count" exactly once, and in
 * "plain" at least once. "sum" adds up the running counts that "count" emits, by the length of
 * their word. "hot" counts them a third time, with keys that may be split, and passes them on to
 * "behind".
 */
final class KafkaWordCount {
  static final int TASKS = 4;

  private KafkaWordCount() {}

  /** Each worker leaves a file in the folder, named "worker-" and its process id. */
  static StormTopology topology(
      KafkaSpoutConfig<String, String> lines, String controller, String database, Path folder) {
    Balancing stored = Balancing.defaults().manual().store(StateStore.jdbc(database));
    Fields word = new Fields("word");
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controller);
    builder.setSpout("kafka", new KafkaSpout<>(lines), 2);
    builder.setBolt("split", new Split(folder.toString()), 3).shuffleGrouping("kafka");
    builder
        .setBolt(
            "count",
            new Count(new MigrationTrap(folder)),
            TASKS,
            stored.exactlyOnce("topic", "partition", "offset").emitIds("id"))
        .fieldsGrouping("split", word);
    builder
        .setBolt("sum", new Sum(), 2, stored.exactlyOnce("id"))
        .fieldsGrouping("count", new Fields("length"));
    builder
        .setBolt(
            "hot",
            new Hot(),
            TASKS,
            stored.exactlyOnce("topic", "partition", "offset").emitIds("id"))
        .fieldsGrouping("split", word);
    builder
        .setBolt("behind", new CountBolt(), 1, stored.exactlyOnce("id"))
        .fieldsGrouping("hot", word);
    builder.setBolt("plain", new CountBolt(), 1, stored).fieldsGrouping("split", word);
    return builder.createTopology();
  }

  /** A word's count, which passes the trap whenever it is read. */
  static final class Tally implements Serializable {
    private final MigrationTrap trap;
    long count;

    Tally(MigrationTrap trap) {
      this.trap = trap;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      trap.pass();
    }
  }

  private static final class Split extends BaseBasicBolt {
    private final String folder;

    Split(String folder) {
      this.folder = folder;
    }

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      try {
        Files.writeString(Path.of(folder, "worker-" + ProcessHandle.current().pid()), "");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void execute(Tuple line, BasicOutputCollector out) {
      for (String word : line.getStringByField("value").split(" ")) {
        out.emit(
            new Values(
                word,
                line.getValueByField("topic"),
                line.getValueByField("partition"),
                line.getValueByField("offset")));
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("word", "topic", "partition", "offset"));
    }
  }

  private static final class Count extends KeyedBolt<Tally> {
    private final MigrationTrap trap;

    Count(MigrationTrap trap) {
      this.trap = trap;
    }

    @Override
    public void execute(Tuple input, KeyedState<Tally> state, BasicOutputCollector out) {
      out.emit(
          new Values(
              input.getString(0).length(), ++state.getOrCreate(() -> new Tally(trap)).count));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("length", "count"));
    }
  }

  private static final class Hot extends MergeableBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector out) {
      count.set(count.getOrDefault(0L) + 1);
      out.emit(new Values(input.getString(0)));
    }

    @Override
    public Long merge(Long a, Long b) {
      return a + b;
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("word"));
    }
  }

  private static final class Sum extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> sum, BasicOutputCollector out) {
      sum.set(sum.getOrDefault(0L) + input.getLongByField("count"));
    }
  }
}
