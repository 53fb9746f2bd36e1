package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.internal.codec.CheckedCodec;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.topology.ReportedFailedException;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's bolt, as the task machine calls it. */
final class BoltLogic<S> implements KeyedLogic<Tuple, Object> {
  private static final Logger LOG = LoggerFactory.getLogger(BoltLogic.class);

  private final KeyedBolt<S> bolt;
  private final StateLayout<S> layout;
  private final CheckedCodec<S> codec;
  private final KeyedInputs keyedInputs;
  private final OutputCollector collector;
  private final AnchoringCollector emitter;
  private final KeyedStateView<S> cursor;
  private final long expiryMillis;
  private long rejected;

  BoltLogic(
      KeyedBolt<S> bolt,
      StateOptions stateOptions,
      CheckedCodec<S> codec,
      KeyedInputs keyedInputs,
      OutputCollector collector) {
    this.bolt = bolt;
    this.layout = StateLayout.of(stateOptions.window());
    this.expiryMillis = stateOptions.expiryMillis();
    this.codec = codec;
    this.keyedInputs = keyedInputs;
    this.collector = collector;
    this.emitter = new AnchoringCollector(collector);
    this.cursor = new KeyedStateView<>(layout);
  }

  @Override
  public @Nullable Object keyOf(Tuple tuple) {
    return keyedInputs.keyOf(tuple);
  }

  @Override
  public int senderOf(Tuple tuple) {
    return keyedInputs.senderOf(tuple);
  }

  @Override
  public void apply(Tuple tuple, KeyEntry<Object> entry) {
    if (collector instanceof DeferringCollector deferring) {
      deferring.onApplying(tuple);
    }
    emitter.setContext(tuple);
    try {
      bolt.execute(tuple, cursor.at(entry), emitter);
    } catch (FailedException e) {
      if (e instanceof ReportedFailedException) {
        collector.reportError(e);
      }
      collector.fail(tuple);
      return;
    } finally {
      cursor.at(null);
      emitter.setContext(null);
    }
    if (!(bolt instanceof StatefulAdapter)) {
      collector.ack(tuple);
    }
  }

  @Override
  public void onStored(Tuple tuple) {
    ((DeferringCollector) collector).onStored(tuple);
  }

  @Override
  public void onLost(Tuple tuple) {
    ((DeferringCollector) collector).onLost(tuple);
  }

  @Override
  public long expiryMillis() {
    return expiryMillis;
  }

  @Override
  public void inspect(Object state) {
    S value = layout.current(state);
    if (value != null) {
      codec.tryOut(value);
    }
  }

  @Override
  public double cost(Tuple tuple, long nanos) {
    double cost = bolt.cost(tuple, nanos);
    if (!(cost >= 0 && cost <= Float.MAX_VALUE)) {
      throw new IllegalStateException(
          bolt.getClass().getName() + ".cost gave " + cost + ": it must be finite, and 0 or more");
    }
    return cost;
  }

  @Override
  public void reject(Tuple tuple) {
    if (Long.bitCount(++rejected) == 1) {
      LOG.warn(
          "Failed {} tuples for keys of other tasks, as a worker has been replaced; the last came from"
              + " Storm task {}",
          rejected,
          tuple.getSourceTask());
    }
    collector.fail(tuple);
  }

  @Override
  public void closeInterval(KeyEntry<Object> entry, long interval) {
    bolt.onInterval(interval, cursor.at(entry), emitter);
    cursor.at(null);
    layout.closeInterval(entry);
  }

  @Override
  public double sizeOf(Object state) {
    double size = 0;
    for (S value : layout.values(state)) {
      size += (double) Math.max(0, bolt.sizeOf(value).orElseGet(() -> codec.measure(value)));
    }
    return size;
  }

  @Override
  public byte[] serialize(Object state) {
    return layout.encode(state, codec);
  }

  @Override
  public Object deserialize(byte[] bytes) {
    return layout.decode(bytes, codec);
  }
}
