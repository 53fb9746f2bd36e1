package io.evenkeel.examples;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * Counts each key over the last few intervals, and emits that count. A tuple names its interval in
 * the field {@code interval}, so the counts do not depend on the order in which tuples arrive.
 */
public final class WindowedCountBolt extends KeyedBolt<NavigableMap<Long, Long>> {
  private static final long serialVersionUID = 1;

  private final int window;

  /** The stream's clock as this task has seen it. It is no key's state, so it need not move. */
  private long latest;

  /** The window is in intervals, the latest included. */
  public WindowedCountBolt(int window) {
    this.window = window;
  }

  @Override
  public void execute(
      Tuple input, KeyedState<NavigableMap<Long, Long>> state, BasicOutputCollector collector) {
    long interval = input.getLongByField("interval");
    latest = Math.max(latest, interval);
    NavigableMap<Long, Long> counts = state.getOrCreate(TreeMap::new);
    counts.merge(interval, 1L, Long::sum);
    slide(state, counts);
    collector.emit(new Values(state.key(), counts.values().stream().reduce(0L, Long::sum)));
  }

  @Override
  public void onInterval(
      long interval, KeyedState<NavigableMap<Long, Long>> state, BasicOutputCollector collector) {
    slide(state, state.getOrCreate(TreeMap::new));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("key", "count"));
  }

  private void slide(KeyedState<?> state, NavigableMap<Long, Long> counts) {
    counts.headMap(latest - window, true).clear();
    if (counts.isEmpty()) {
      state.clear();
    }
  }
}
