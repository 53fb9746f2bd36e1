package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.protocol.internal.key.KeyValues;
import java.util.Iterator;
import java.util.Map;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IStatefulBolt;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Runs one of Storm's stateful bolts as a keyed bolt. Its state shows it one key at a time. */
public final class StatefulAdapter<K, V> extends KeyedBolt<V> {
  private static final long serialVersionUID = 1;

  private final IStatefulBolt<KeyValueState<K, V>> bolt;

  /** The state of the tuple in hand, and that tuple's thread. */
  private transient @Nullable KeyedState<V> current;

  private transient @Nullable Thread executing;

  public StatefulAdapter(IStatefulBolt<KeyValueState<K, V>> bolt) {
    this.bolt = bolt;
  }

  /** Takes the place of {@link #prepare}, since this kind of bolt anchors and acks by itself. */
  void start(Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
    bolt.prepare(conf, context, collector);
    bolt.initState(new OneKey());
  }

  Object bolt() {
    return bolt;
  }

  @Override
  public void onSideInput(Tuple input, BasicOutputCollector unused) {
    bolt.execute(input);
  }

  @Override
  public void execute(Tuple input, KeyedState<V> state, BasicOutputCollector unused) {
    current = state;
    executing = Thread.currentThread();
    try {
      bolt.execute(input);
    } finally {
      current = null;
    }
  }

  @Override
  public void cleanup(Iterable<KeyedState<V>> states) {
    bolt.cleanup();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    bolt.declareOutputFields(declarer);
  }

  @Override
  public @Nullable Map<String, Object> getComponentConfiguration() {
    return bolt.getComponentConfiguration();
  }

  private KeyedState<V> stateOf(@Nullable K key) {
    KeyedState<V> state = current;
    if (state == null || !Thread.currentThread().equals(executing)) {
      throw refusal("used the state of '" + key + "' while it had no keyed tuple in hand");
    } else if (!same(state.key(), key)) {
      throw refusal("used the state of '" + key + "' for a tuple of '" + state.key() + "'");
    }
    return state;
  }

  private static boolean same(@Nullable Object groupingKey, @Nullable Object stateKey) {
    try {
      return KeyValues.matches(KeyValues.canonical(groupingKey), stateKey);
    } catch (IllegalArgumentException cannotBeAKey) {
      return false;
    }
  }

  private IllegalStateException refusal(String what) {
    return new IllegalStateException(
        ("%s %s. A balanced bolt may use only the state of its tuple's grouping key (a List, if"
                + " that has several fields), since any other key may be on another task")
            .formatted(bolt.getClass().getName(), what));
  }

  private final class OneKey implements KeyValueState<K, V> {
    @Override
    public void put(K key, V value) {
      stateOf(key).set(value);
    }

    @Override
    public @Nullable V get(K key) {
      return stateOf(key).get();
    }

    @Override
    public V get(K key, V fallback) {
      return stateOf(key).getOrDefault(fallback);
    }

    @Override
    public @Nullable V delete(K key) {
      KeyedState<V> state = stateOf(key);
      V value = state.get();
      state.clear();
      return value;
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
      throw refusal("iterated over the state of all keys");
    }

    /** Checkpoints follow each tuple unasked. */
    @Override
    public void prepareCommit(long transaction) {}

    @Override
    public void commit(long transaction) {}

    @Override
    public void commit() {}

    @Override
    public void rollback() {
      throw new UnsupportedOperationException("a balanced bolt's state cannot be rolled back");
    }
  }
}
