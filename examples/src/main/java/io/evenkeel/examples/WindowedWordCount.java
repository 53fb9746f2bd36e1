package io.evenkeel.examples;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** Word count over a sliding window of event time. */
public final class WindowedWordCount {
  private WindowedWordCount() {}

  /**
   * The topology: {@code text} → {@code split} → {@code count}.
   *
   * @param text a spout with the fields {@code text} and {@code interval}, a long from 0 on
   * @param window how many intervals a count covers
   */
  public static StormTopology topology(
      IRichSpout text, int window, String controllerUrl, int tasks, Balancing balancing) {
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controllerUrl);
    builder.setSpout("text", text);
    builder.setBolt("split", new Split(), 2).shuffleGrouping("text");
    builder
        .setBolt("count", new WindowedCountBolt(window), tasks, balancing)
        .fieldsGrouping("split", new Fields("word"));
    return builder.createTopology();
  }

  /** Emits each word of a text with the text's interval. */
  public static final class Split extends BaseBasicBolt {
    private static final long serialVersionUID = 1;

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {
      for (String word : Words.split(input.getStringByField("text"))) {
        collector.emit(new Values(word, input.getLongByField("interval")));
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("word", "interval"));
    }
  }
}
