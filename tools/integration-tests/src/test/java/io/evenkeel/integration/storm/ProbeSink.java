package io.evenkeel.integration.storm;

import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;

/** A plain bolt that emits nothing, and has its topology's probe. */
abstract class ProbeSink extends BaseBasicBolt {
  transient TopologyProbe probe;

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    probe = TopologyProbe.of(conf);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {}
}
