package io.evenkeel.integration.storm;

import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** A plain bolt that passes tuples on, anchored, as its own series. */
final class RelayBolt extends BaseBasicBolt {
  private int task;
  private long sequence;

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    task = context.getThisTaskId();
  }

  @Override
  public void execute(Tuple input, BasicOutputCollector collector) {
    collector.emit(new Values(input.getValue(0), input.getValue(1), task, ++sequence));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(ScriptSpout.FIELDS);
  }
}
