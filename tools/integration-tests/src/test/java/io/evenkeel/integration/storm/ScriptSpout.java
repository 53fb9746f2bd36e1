package io.evenkeel.integration.storm;

import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;

/** Emits what the test puts in its probe's script. It never replays, so a loss stays visible. */
class ScriptSpout extends BaseRichSpout {
  static final Fields FIELDS = new Fields("key", "group", "origin", "sequence");

  transient TopologyProbe probe;
  transient int task;
  transient SpoutOutputCollector collector;
  private long sequence;

  static Values tuple(Object key) {
    return new Values(key, 0);
  }

  Values next() {
    return probe.script.poll();
  }

  @Override
  public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector out) {
    probe = TopologyProbe.of(conf);
    task = context.getThisTaskId();
    collector = out;
  }

  @Override
  public void nextTuple() {
    Values values = next();
    if (values != null) {
      values.add(task);
      values.add(++sequence);
      probe.emitted.computeIfAbsent(values.get(0), key -> new LongAdder()).increment();
      emit(values);
    }
  }

  void emit(Values values) {
    probe.unacked.add(values);
    collector.emit(values, values);
  }

  @Override
  public void deactivate() {
    probe.counter("deactivated").increment();
  }

  @Override
  public void close() {
    probe.counter("scripts ended").increment();
  }

  @Override
  public void ack(Object id) {
    probe.require(probe.unacked.remove(id), "acked twice: " + id);
  }

  @Override
  public void fail(Object id) {
    probe.require(probe.unacked.remove(id), "failed after its ack: " + id);
    probe.failed.add(((Values) id).get(0));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(FIELDS);
  }
}
