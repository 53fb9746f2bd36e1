package io.evenkeel.harness.internal.topology;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a bolt so that each key's state has random bytes beside it, for as long as it exists. They
 * stand for what a key has gathered, so a new part of a split key has none.
 */
public final class BallastBolt<S> extends KeyedBolt<BallastBolt.Weighted<S>> {
  private static final long serialVersionUID = 1;

  private final KeyedBolt<S> inner;
  private final int bytes;

  /** The wrapped bolt's value, and its ballast. */
  public static final class Weighted<S> {
    private final byte[] ballast;
    private final long checksum;
    private S value;

    Weighted(S value, int bytes) {
      SplittableRandom random = new SplittableRandom();
      ByteBuffer buffer = ByteBuffer.allocate(bytes);
      // In bulk: a long at a time is slow until the JIT has seen much of it.
      long[] block = new long[Math.min(512, bytes / Long.BYTES)];
      LongBuffer longs = buffer.asLongBuffer();
      while (longs.hasRemaining()) {
        for (int i = 0; i < block.length; i++) {
          block[i] = random.nextLong();
        }
        longs.put(block, 0, Math.min(block.length, longs.remaining()));
      }
      buffer.position(longs.position() * Long.BYTES);
      while (buffer.hasRemaining()) {
        buffer.put((byte) random.nextInt());
      }
      this.value = value;
      this.ballast = buffer.array();
      this.checksum = checksumOf(ballast);
    }

    public S value() {
      return value;
    }

    public boolean intact() {
      return checksumOf(ballast) == checksum;
    }

    public Weighted<S> mergedWith(Weighted<S> other, StateMerger<S> merger) {
      Weighted<S> kept = ballast.length >= other.ballast.length ? this : other;
      kept.value = merger.merge(value, other.value);
      return kept;
    }

    private static long checksumOf(byte[] bytes) {
      CRC32C sum = new CRC32C();
      sum.update(bytes);
      return sum.getValue();
    }
  }

  private record View<S>(KeyedState<Weighted<S>> state, int bytes) implements KeyedState<S> {
    @Override
    public @Nullable Object key() {
      return state.key();
    }

    @Override
    public @Nullable S get() {
      Weighted<S> weighted = state.get();
      return weighted == null ? null : weighted.value;
    }

    @Override
    public void set(@Nullable S value) {
      Weighted<S> weighted = state.get();
      if (value == null) {
        state.set(null);
      } else if (weighted == null || (weighted.ballast.length == 0 && !isPart())) {
        state.set(new Weighted<>(value, isPart() ? 0 : bytes));
      } else {
        weighted.value = value;
      }
    }

    @Override
    public List<S> window() {
      return state.window().stream().map(Weighted::value).toList();
    }

    @Override
    public void clear() {
      state.clear();
    }

    @Override
    public boolean isPart() {
      return state.isPart();
    }
  }

  public BallastBolt(KeyedBolt<S> inner, int bytes) {
    this.inner = inner;
    this.bytes = bytes;
  }

  /** A key whose ballast has changed gives no result, so the run's check finds it wrong. */
  public static <S> ResultReader<Weighted<S>> checking(ResultReader<S> reading) {
    return (key, state) -> state.intact() ? reading.of(key, state.value()) : List.of();
  }

  /** Merges the wrapped values, and keeps the ballast of whichever side has it. */
  public static <S> StateMerger<Weighted<S>> merging(StateMerger<S> merger) {
    return (a, b) -> a.mergedWith(b, merger);
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    inner.prepare(conf, context);
  }

  @Override
  public void execute(Tuple input, KeyedState<Weighted<S>> state, BasicOutputCollector collector) {
    inner.execute(input, new View<>(state, bytes), collector);
  }

  @Override
  public void onInterval(
      long interval, KeyedState<Weighted<S>> state, BasicOutputCollector collector) {
    inner.onInterval(interval, new View<>(state, bytes), collector);
  }

  @Override
  public OptionalLong sizeOf(Weighted<S> state) {
    OptionalLong own = inner.sizeOf(state.value);
    return own.isPresent() ? OptionalLong.of(own.getAsLong() + state.ballast.length) : own;
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    inner.declareOutputFields(declarer);
  }
}
