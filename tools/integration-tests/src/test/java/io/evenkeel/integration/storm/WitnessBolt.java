package io.evenkeel.integration.storm;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.util.HashMap;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * Counts each key's tuples, and notes any that is out of its sender's order. It is a sender too.
 */
class WitnessBolt extends KeyedBolt<WitnessBolt.Seen> {
  transient TopologyProbe probe;
  private transient String name;
  private transient TopologyContext context;
  private long sequence;

  static final class Seen {
    long count;
    final Map<Integer, Long> lastOfSender = new HashMap<>();
    Object cargo;
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    this.probe = TopologyProbe.of(conf);
    this.name = context.getThisComponentId();
    this.context = context;
    probe.notes(name + " worker").put(context.getThisTaskIndex(), context.getThisWorkerPort());
  }

  @Override
  public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
    Seen seen = state.getOrCreate(Seen::new);
    seen.count++;
    long number = input.getLongByField("sequence");
    Long last = seen.lastOfSender.put(input.getIntegerByField("origin"), number);
    probe.require(last == null || last < number, name + " got a tuple out of order");
    probe.require(
        input.getSourceStreamId().equals("default")
            && input.getSourceTask() == input.getIntegerByField("origin"),
        name + " got a tuple that does not look as it was emitted");
    collector.emit(
        new Values(input.getValue(0), input.getValue(1), context.getThisTaskId(), ++sequence));
    probe.notes(name + " task").put(state.key(), context.getThisTaskIndex());
    probe.notes(name + " count").put(state.key(), seen.count);
    probe.counter(name).increment();
  }

  @Override
  public void cleanup(Iterable<KeyedState<Seen>> states) {
    for (KeyedState<Seen> state : states) {
      Object twin = probe.notes(name + " final").put(state.key(), state.get().count);
      probe.require(twin == null, state.key() + " has state on two tasks");
    }
    probe.counter(name + " ended").increment();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(ScriptSpout.FIELDS);
  }
}
