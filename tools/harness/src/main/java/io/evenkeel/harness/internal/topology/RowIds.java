package io.evenkeel.harness.internal.topology;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.OutputFieldsGetter;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Gives the tuples of a run ids, for exactly once: a last field, with the number of their row. */
public final class RowIds {
  public static final String FIELD = "id";

  private RowIds() {}

  /** Numbers begin at random, as a store may remember those of the last run. */
  public static RowUnpacker addedTo(RowUnpacker unpacker) {
    return new Numbered(unpacker, ThreadLocalRandom.current().nextLong());
  }

  /** The bolt, with each input's id on all that it emits for that input. */
  public static IBasicBolt passedBy(IBasicBolt bolt) {
    return new Passing(bolt);
  }

  private static void declare(Consumer<OutputFieldsDeclarer> own, OutputFieldsDeclarer declarer) {
    OutputFieldsGetter streams = new OutputFieldsGetter();
    own.accept(streams);
    streams
        .getFieldsDeclaration()
        .forEach(
            (name, stream) ->
                declarer.declareStream(name, new Fields(with(stream.get_output_fields(), FIELD))));
  }

  private static <V> List<V> with(List<V> values, V last) {
    List<V> all = new ArrayList<>(values.size() + 1);
    all.addAll(values);
    all.add(last);
    return all;
  }

  private record Numbered(RowUnpacker inner, long first) implements RowUnpacker {
    @Override
    public void declare(OutputFieldsDeclarer declarer) {
      RowIds.declare(inner::declare, declarer);
    }

    @Override
    public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
      inner.unpack(
          row,
          stamp,
          (stream, values) -> out.accept(stream, with(values, first + stamp.sequence())));
    }
  }

  private record Passing(IBasicBolt inner) implements IBasicBolt {
    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      inner.prepare(conf, context);
    }

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      Object id = input.getValueByField(FIELD);
      inner.execute(
          input,
          new BasicOutputCollector(null) {
            @Override
            public List<Integer> emit(String stream, List<Object> values) {
              return collector.emit(stream, with(values, id));
            }
          });
    }

    @Override
    public void cleanup() {
      inner.cleanup();
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declare(inner::declareOutputFields, declarer);
    }

    @Override
    public @Nullable Map<String, Object> getComponentConfiguration() {
      return inner.getComponentConfiguration();
    }
  }
}
