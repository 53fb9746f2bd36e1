package io.evenkeel.harness.internal.topology;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.apache.storm.Config;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.TupleUtils;

/**
 * The first stage of a count under partial key grouping. It sends its partial counts on anchored,
 * so a tuple is acked only once it is in the merged result.
 */
public final class PartialBolt extends BaseRichBolt {
  private static final long serialVersionUID = 1;

  private final long costNanos;
  private final long periodNanos;

  private transient OutputCollector collector;
  private transient LongAdder applied;
  private transient Map<Object, List<Tuple>> unsent;
  private transient long sentNanos;

  /** It sends after the first tuple that ends a period, so with a period of 0 after each. */
  public PartialBolt(Duration cost, Duration period) {
    this.costNanos = cost.toNanos();
    this.periodNanos = period.toNanos();
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
    collector = out;
    applied = FeedClient.of(context).counter(context.getThisTaskIndex());
    unsent = new HashMap<>();
    sentNanos = System.nanoTime();
  }

  @Override
  public void execute(Tuple input) {
    if (!TupleUtils.isTick(input)) {
      MeteredBolt.waitUntil(System.nanoTime() + costNanos);
      unsent.computeIfAbsent(input.getValue(0), first -> new ArrayList<>()).add(input);
      applied.increment();
    }
    if (System.nanoTime() - sentNanos >= periodNanos) {
      unsent.forEach(
          (key, tuples) -> {
            collector.emit(tuples, new Values(key, (long) tuples.size()));
            tuples.forEach(collector::ack);
          });
      unsent.clear();
      sentNanos = System.nanoTime();
    }
  }

  /** Ticks send what is left when the stream ends. */
  @Override
  public Map<String, Object> getComponentConfiguration() {
    return Map.of(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("key", "count"));
  }
}
