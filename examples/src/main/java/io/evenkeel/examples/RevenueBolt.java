package io.evenkeel.examples;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** Sums each nation's revenue in hundredths of a cent, which is exact, and emits the new sum. */
final class RevenueBolt extends KeyedBolt<Long> {
  private static final long serialVersionUID = 1;

  @Override
  public void execute(Tuple input, KeyedState<Long> revenue, BasicOutputCollector collector) {
    long sale = input.getLongByField("cents") * (100 - input.getLongByField("discount"));
    revenue.set(revenue.getOrDefault(0L) + sale);
    collector.emit(new Values(revenue.key(), revenue.get()));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("nation", "revenue"));
  }
}
