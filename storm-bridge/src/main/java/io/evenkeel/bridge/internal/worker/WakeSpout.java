package io.evenkeel.bridge.internal.worker;

import java.util.Map;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;

/**
 * Wakes idle bolts that have mail. Storm runs a bolt only for a tuple, and its ticks are whole
 * seconds apart.
 *
 * <p>It has a task for each bolt that it wakes, since one full queue stops a spout task, and must
 * not keep another bolt from the migration that would empty it.
 */
public final class WakeSpout extends BaseRichSpout {
  public static final String ID = "evenkeel-wake";
  public static final String STREAM = "evenkeel-wake";

  private static final long serialVersionUID = 1;
  private static final long WAIT_MILLIS = 50;

  private transient SpoutOutputCollector collector;
  private transient WakeRequests.Requests requests;

  @Override
  public void open(
      Map<String, Object> conf, TopologyContext context, SpoutOutputCollector collector) {
    this.collector = collector;
    this.requests = WorkerRuntime.of(context).wakers().requestsOf(context.getThisTaskId());
  }

  @Override
  public void nextTuple() {
    try {
      requests.take(WAIT_MILLIS).forEach(task -> collector.emitDirect(task, STREAM, new Values()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declareStream(STREAM, true, new Fields());
  }
}
