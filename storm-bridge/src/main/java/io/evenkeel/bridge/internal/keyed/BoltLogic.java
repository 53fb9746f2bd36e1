package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's bolt, as the task machine calls it. */
final class BoltLogic implements KeyedLogic<Tuple, Object> {
  private static final Logger LOG = LoggerFactory.getLogger(BoltLogic.class);

  private static final short SHARD_MARK = (short) 0x8000;
  private static final int HEADER_BYTES = Short.BYTES + Integer.BYTES;

  private final BoltRunner runner;
  private final KeyedInputs keyedInputs;
  private final OutputCollector collector;
  private final long expiryMillis;
  private final int shards;
  private final boolean stored;
  private long rejected;

  BoltLogic(BoltRunner runner, TaskSetup setup, KeyedInputs keyedInputs) {
    this.runner = runner;
    this.keyedInputs = keyedInputs;
    this.collector = setup.collector();
    this.expiryMillis = setup.options().expiryMillis();
    this.stored = setup.options().database() != null;
    this.shards = setup.options().shards();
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
    if (stored && collector instanceof DeferringCollector deferring && !runner.storesPart()) {
      deferring.onApplying(tuple);
    }
    runner.execute(tuple, entry);
  }

  @Override
  public void catchUp(KeyEntry<Object> entry) {
    runner.catchUp(entry);
  }

  @Override
  public void applyToPart(Tuple tuple, KeyEntry<Object> part) {
    ((DeferringCollector) collector).onApplying(tuple);
    runner.executeOnPart(tuple, part);
  }

  @Override
  public void merge(KeyEntry<Object> whole, Object part) {
    runner.merge(whole, part);
  }

  @Override
  public boolean storesPart() {
    return runner.storesPart();
  }

  @Override
  public boolean takeChange(Consumer<Tuple> waiting) {
    return runner.takeChange(
        tuple -> {
          ((DeferringCollector) collector).onApplying(tuple);
          collector.ack(tuple);
          waiting.accept(tuple);
        });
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
    runner.inspect(state);
  }

  @Override
  public double cost(Tuple tuple, long nanos) {
    return runner.cost(tuple, nanos);
  }

  @Override
  public void reject(Tuple tuple) {
    if (Long.bitCount(++rejected) == 1) {
      LOG.warn(
          "Failed {} tuples for keys of other tasks, as a worker has been replaced; the last came"
              + " from Storm task {}",
          rejected,
          tuple.getSourceTask());
    }
    collector.fail(tuple);
  }

  @Override
  public void closeInterval(KeyEntry<Object> entry, long interval) {
    runner.closeInterval(entry, interval);
  }

  @Override
  public void expire(KeyEntry<Object> entry) {
    runner.expire(entry);
  }

  @Override
  public double sizeOf(Object state) {
    return runner.sizeOf(state);
  }

  /** A shard's state names the number of shards, as another number would deal the keys anew. */
  @Override
  public byte[] serialize(Object state) {
    byte[] bytes = runner.serialize(state);
    return shards == 0
        ? bytes
        : ByteBuffer.allocate(HEADER_BYTES + bytes.length)
            .putShort(SHARD_MARK)
            .putInt(shards)
            .put(bytes)
            .array();
  }

  @Override
  public Object deserialize(byte[] bytes) {
    int kept = shardsOf(bytes);
    if (kept != shards) {
      throw new IllegalStateException(
          "it was kept for %s, but the bolt now has %s"
              .formatted(
                  kept == 0 ? "each key" : kept + " shards",
                  shards == 0 ? "no shards" : shards + " shards"));
    }
    return runner.deserialize(withoutShardCount(bytes));
  }

  @Override
  public ByteBuffer serializeToMove(Object state) {
    return runner.serializeToMove(state);
  }

  @Override
  public Object deserializeMoved(ByteBuffer bytes) {
    return runner.deserializeMoved(bytes);
  }

  static byte[] withoutShardCount(byte[] bytes) {
    return shardsOf(bytes) == 0 ? bytes : Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length);
  }

  /** A key's state never begins with the mark, which would be a count of 0 spelt too long. */
  private static int shardsOf(byte[] bytes) {
    ByteBuffer header = ByteBuffer.wrap(bytes);
    return bytes.length >= HEADER_BYTES && header.getShort() == SHARD_MARK ? header.getInt() : 0;
  }
}
