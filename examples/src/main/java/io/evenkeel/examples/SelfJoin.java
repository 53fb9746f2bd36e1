package io.evenkeel.examples;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.tuple.Fields;

/** Joins a stream of stock records with itself, by symbol and over a sliding window. */
public final class SelfJoin {
  /**
   * What the spout declares. The time and the watermark are longs, and the watermark promises that
   * every record with an earlier time has been acked.
   */
  public static final Fields RECORD = new Fields("symbol", "time", "watermark");

  private SelfJoin() {}

  /**
   * The topology: {@code records} → {@code selfjoin}.
   *
   * @param window two records join if their times are at most this far apart
   */
  public static StormTopology topology(
      IRichSpout records, long window, String controllerUrl, int tasks, Balancing balancing) {
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controllerUrl);
    builder.setSpout("records", records);
    builder
        .setBolt("selfjoin", new SelfJoinBolt(window), tasks, balancing)
        .fieldsGrouping("records", new Fields("symbol"));
    return builder.createTopology();
  }
}
