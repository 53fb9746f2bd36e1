package io.evenkeel.examples;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.tuple.Fields;

/** Word count, balanced. Only the builder and the counting bolt differ from plain Storm's. */
public final class WordCount {
  private WordCount() {}

  /**
   * The topology: {@code text} → {@code split} → {@code count}.
   *
   * @param text any spout whose tuples start with a string
   */
  public static StormTopology topology(
      IRichSpout text, String controllerUrl, int tasks, Balancing balancing) {
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controllerUrl);
    builder.setSpout("text", text);
    builder.setBolt("split", new SplitBolt(), 2).shuffleGrouping("text");
    builder
        .setBolt("count", new CountBolt(), tasks, balancing)
        .fieldsGrouping("split", new Fields("word"));
    return builder.createTopology();
  }
}
