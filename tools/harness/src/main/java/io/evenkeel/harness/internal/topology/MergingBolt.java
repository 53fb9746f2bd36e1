package io.evenkeel.harness.internal.topology;

import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.MergeableBolt;
import io.evenkeel.bridge.StateCodec;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;

/**
 * Lets the keys of the bolt under test be split, so that runs with and without differ in no more.
 */
public final class MergingBolt<S> extends MergeableBolt<S> {
  private static final long serialVersionUID = 1;

  private final MeteredBolt<S> inner;
  private final StateMerger<S> merger;

  public MergingBolt(MeteredBolt<S> inner, StateMerger<S> merger) {
    this.inner = inner;
    this.merger = merger;
  }

  @Override
  public S merge(S a, S b) {
    return merger.merge(a, b);
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    inner.prepare(conf, context);
  }

  @Override
  public void execute(Tuple input, KeyedState<S> state, BasicOutputCollector collector) {
    inner.execute(input, state, collector);
  }

  @Override
  public void onInterval(long interval, KeyedState<S> state, BasicOutputCollector collector) {
    inner.onInterval(interval, state, collector);
  }

  @Override
  public void cleanup(Iterable<KeyedState<S>> states) {
    inner.cleanup(states);
  }

  @Override
  public OptionalLong sizeOf(S state) {
    return inner.sizeOf(state);
  }

  @Override
  public Optional<StateCodec<S>> codec() {
    return inner.codec();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    inner.declareOutputFields(declarer);
  }
}
