package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.once.OutputGate;
import io.evenkeel.protocol.internal.once.TupleIds;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.check.TupleOrigin;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiConsumer;

/**
 * Mirrors HoldingCollector, for a task that emits its key's count for each tuple, and fails none.
 */
final class SimOutputGate implements OutputGate<SimTuple> {
  private final WorkloadKeys keys;
  private final SimBolt executor;

  private final Map<SimTuple, TupleOrigin> held = new HashMap<>();
  private BiConsumer<SimTuple, KeyEntry<Object>> onSkipped = (tuple, key) -> {};
  private long emitted;

  SimOutputGate(WorkloadKeys keys, SimBolt executor) {
    this.keys = keys;
    this.executor = executor;
  }

  void onSkipped(BiConsumer<SimTuple, KeyEntry<Object>> watcher) {
    onSkipped = watcher;
  }

  /** The output of the tuple in hand. */
  void emit(long count) {
    emitted = count;
  }

  @Override
  public long idOf(SimTuple tuple) {
    return TupleIds.with(requireNonNull(tuple.origin()).id(), tuple.key().hash());
  }

  @Override
  public long treeOf(SimTuple tuple) {
    return requireNonNull(tuple.node()).tree().root();
  }

  @Override
  public byte[] record(SimTuple tuple, KeyEntry<Object> key, long origin, Runnable execute) {
    execute.run();
    hold(tuple, origin, emitted);
    return ByteBuffer.allocate(Long.BYTES).putLong(emitted).array();
  }

  @Override
  public void repeat(SimTuple replay, KeyEntry<Object> key, long origin, byte[] output) {
    onSkipped.accept(replay, key);
    hold(replay, origin, ByteBuffer.wrap(output).getLong());
  }

  @Override
  public void follow(KeyEntry<Object> key, OptionalLong origin, Runnable call) {
    call.run();
  }

  @Override
  public List<SimTuple> takeFailed() {
    return List.of();
  }

  @Override
  public void onFailedTooLate(SimTuple tuple) {
    throw new IllegalStateException("no task fails a tuple that it has applied");
  }

  @Override
  public void release(SimTuple tuple) {
    TupleOrigin output = held.remove(tuple);
    if (executor.sender != null) {
      executor.sender.send(keys.downstream(tuple.key()), executor.newNode(tuple.node()), output);
    }
  }

  @Override
  public void discard(SimTuple tuple) {
    held.remove(tuple);
  }

  private void hold(SimTuple tuple, long origin, long count) {
    held.put(
        tuple,
        new TupleOrigin(requireNonNull(tuple.origin()).record(), TupleIds.with(origin, 0), count));
  }
}
