package io.evenkeel.bridge.internal.builder;

import java.util.Map;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Holds a bolt's place in a {@code TopologyBuilder} that has no method for its kind. */
public final class DeclaredBolt extends BaseRichBolt {
  private static final long serialVersionUID = 1;

  final IComponent bolt;

  public DeclaredBolt(IComponent bolt) {
    this.bolt = bolt;
  }

  @Override
  public void prepare(
      Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
    throw replaced();
  }

  @Override
  public void execute(Tuple input) {
    throw replaced();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    bolt.declareOutputFields(declarer);
  }

  @Override
  public @Nullable Map<String, Object> getComponentConfiguration() {
    return bolt.getComponentConfiguration();
  }

  private static IllegalStateException replaced() {
    return new IllegalStateException("building the topology replaces this bolt");
  }
}
