package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.MergeableBolt;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.nio.ByteBuffer;
import java.util.stream.StreamSupport;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Runs a {@link KeyedBolt}. */
public final class KeyedBoltRunner<S> implements BoltRunner {
  private final KeyedBolt<S> bolt;
  private final StateLayout<S> layout;
  private final CheckedCodec<S> codec;
  private final OutputCollector collector;
  private final AnchoringCollector emitter;
  private final KeyedStateView<S> cursor;

  /** Null unless the bolt is one of Storm's stateful bolts, which acks by itself. */
  private final @Nullable StatefulAdapter<?, S> adapter;

  public KeyedBoltRunner(KeyedBolt<S> bolt, TaskSetup setup) {
    this.bolt = bolt;
    this.layout = StateLayout.of(setup.options().window());
    this.collector = setup.collector();
    this.emitter = new AnchoringCollector(collector);
    this.cursor = new KeyedStateView<>(layout);
    this.adapter = bolt instanceof StatefulAdapter<?, S> stateful ? stateful : null;
    if (adapter == null) {
      bolt.prepare(setup.conf(), setup.context());
      this.codec =
          setup.checked(
              bolt.codec().orElseGet(() -> new DefaultCodec<>(setup.codec(bolt, emitter))),
              "Register a Kryo serializer for it, or override KeyedBolt.codec()");
    } else {
      adapter.start(setup.conf(), setup.context(), collector);
      this.codec =
          setup.checked(
              setup.codecWithTuples(bolt, emitter, adapter.bolt()),
              "Register a Kryo serializer for it");
    }
  }

  @Override
  public void execute(Tuple input, KeyEntry<Object> entry) {
    emitter.setContext(input);
    try {
      bolt.execute(input, cursor.at(entry), emitter);
      ack(input);
    } catch (FailedException e) {
      emitter.fail(input, e);
    } finally {
      cursor.at(null);
      emitter.setContext(null);
    }
  }

  /** With a window, the part counts for the interval in which it arrives. */
  @Override
  public void merge(KeyEntry<Object> whole, Object part) {
    Object state = whole.state();
    S kept = state == null ? null : layout.current(state);
    S added = requireNonNull(layout.current(part));
    S merged = kept == null ? added : ((MergeableBolt<S>) bolt).merge(kept, added);
    whole.setState(
        layout.with(
            state, requireNonNull(merged, () -> bolt.getClass().getName() + ".merge gave null")));
  }

  @Override
  public void onSideInput(Tuple input) {
    emitter.setContext(input);
    try {
      bolt.onSideInput(input, emitter);
      ack(input);
    } catch (FailedException e) {
      emitter.fail(input, e);
    } finally {
      emitter.setContext(null);
    }
  }

  @Override
  public void onTaskTick(Tuple tick) {
    if (adapter != null) {
      adapter.onSideInput(tick, emitter);
    }
  }

  @Override
  public void closeInterval(KeyEntry<Object> entry, long interval) {
    bolt.onInterval(interval, cursor.at(entry), emitter);
    cursor.at(null);
    if (entry.state() != null) {
      layout.closeInterval(entry);
      if (entry.state() == null) {
        expire(entry);
      }
    }
  }

  @Override
  public void expire(KeyEntry<Object> entry) {
    bolt.onErase(cursor.at(entry), emitter);
    cursor.at(null);
    entry.setState(null);
  }

  @Override
  public void inspect(Object state) {
    S value = layout.current(state);
    if (value != null) {
      codec.tryOut(value);
    }
  }

  @Override
  public double cost(Tuple input, long nanos) {
    double cost = bolt.cost(input, nanos);
    if (!(cost >= 0 && cost <= Float.MAX_VALUE)) {
      throw new IllegalStateException(
          bolt.getClass().getName() + ".cost gave " + cost + ": it must be finite, and 0 or more");
    }
    return cost;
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

  @Override
  public ByteBuffer serializeToMove(Object state) {
    return movesBare()
        ? codec.lend(requireNonNull(layout.current(state)))
        : BoltRunner.super.serializeToMove(state);
  }

  @Override
  public Object deserializeMoved(ByteBuffer bytes) {
    return movesBare() ? codec.decodeLent(bytes) : BoltRunner.super.deserializeMoved(bytes);
  }

  /**
   * The layout's frame is a copy of the bytes, which a user's codec needs, as it may share them.
   */
  private boolean movesBare() {
    return layout instanceof StateLayout.Plain && codec.isDefault();
  }

  @Override
  public void cleanup(Iterable<KeyEntry<Object>> entries) {
    bolt.cleanup(
        () ->
            StreamSupport.stream(entries.spliterator(), false)
                .<KeyedState<S>>map(entry -> new KeyedStateView<>(layout).at(entry))
                .iterator());
  }

  private void ack(Tuple input) {
    if (adapter == null) {
      collector.ack(input);
    }
  }
}
