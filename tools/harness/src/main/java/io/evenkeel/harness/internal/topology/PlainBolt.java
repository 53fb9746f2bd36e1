package io.evenkeel.harness.internal.topology;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.TupleUtils;
import org.jspecify.annotations.Nullable;

/**
 * Runs a keyed bolt as plain Storm would: with a map in each task, and nothing of Evenkeel's. If it
 * gets ticks, each ends an interval of a second.
 */
public final class PlainBolt<S> extends BaseBasicBolt {
  private static final long serialVersionUID = 1;

  private final KeyedBolt<S> bolt;
  private final Fields keyFields;
  private final HashMap<Object, Cell<S>> cells = new HashMap<>();

  private static final class Cell<S> implements KeyedState<S> {
    private final Object key;
    private @Nullable S value;

    Cell(Object key) {
      this.key = key;
    }

    @Override
    public Object key() {
      return key;
    }

    @Override
    public @Nullable S get() {
      return value;
    }

    @Override
    public void set(@Nullable S next) {
      value = next;
    }

    @Override
    public List<S> window() {
      return value == null ? List.of() : List.of(value);
    }

    @Override
    public void clear() {
      value = null;
    }
  }

  public PlainBolt(KeyedBolt<S> bolt, Fields keyFields) {
    this.bolt = bolt;
    this.keyFields = keyFields;
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    bolt.prepare(conf, context);
  }

  @Override
  public void execute(Tuple input, BasicOutputCollector collector) {
    if (TupleUtils.isTick(input)) {
      long interval = System.currentTimeMillis() / 1000 - 1;
      cells.values().removeIf(cell -> cell.get() == null);
      cells.values().forEach(cell -> bolt.onInterval(interval, cell, collector));
      return;
    }
    Object key =
        keyFields.size() == 1 ? input.getValueByField(keyFields.get(0)) : input.select(keyFields);
    bolt.execute(input, cells.computeIfAbsent(key, Cell::new), collector);
  }

  @Override
  public void cleanup() {
    bolt.cleanup(List.<KeyedState<S>>copyOf(cells.values()));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    bolt.declareOutputFields(declarer);
  }
}
