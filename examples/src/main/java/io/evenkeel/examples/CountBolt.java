package io.evenkeel.examples;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** Counts the tuples of each key, and emits the running count. */
public final class CountBolt extends KeyedBolt<Long> {
  private static final long serialVersionUID = 1;

  @Override
  public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector collector) {
    long next = count.getOrDefault(0L) + 1;
    count.set(next);
    collector.emit(new Values(count.key(), next));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("key", "count"));
  }
}
