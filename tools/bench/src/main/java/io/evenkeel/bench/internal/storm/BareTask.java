package io.evenkeel.bench.internal.storm;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;

/** The real task machine without Storm, and with a bolt that does nothing. A tuple is its key. */
final class BareTask implements KeyedLogic<Object, Long> {
  /** All keys share it, so that whatever memory they take is Evenkeel's. */
  private static final Long STATE = 1L;

  private BareTask() {}

  /** Task 0 of as many as the routing has. */
  static TaskMachine<Object, Long> machine(
      Routing routing, TimeSource ticker, Executor background) {
    TaskEnvironment<Object> environment =
        new TaskEnvironment<>(ticker, message -> {}, message -> {}, background, () -> 0, 1 << 15);
    OperatorId id = new OperatorId("bench", "bare", "1");
    OperatorSpec spec = new OperatorSpec(id, routing.tasks(), 1, OperatorSettings.DEFAULTS);
    TaskMachine<Object, Long> machine =
        new TaskMachine<>(0, spec, new BareTask(), environment, null);
    machine.onInstruction(new Instruction.Settle(routing));
    return machine;
  }

  @Override
  public Object keyOf(Object tuple) {
    return tuple;
  }

  @Override
  public int senderOf(Object tuple) {
    return 0;
  }

  @Override
  public void apply(Object tuple, KeyEntry<Long> entry) {
    entry.setState(STATE);
  }

  @Override
  public double cost(Object tuple, long nanos) {
    return (double) nanos;
  }

  @Override
  public void reject(Object tuple) {
    throw new IllegalStateException(tuple + " belongs to another task");
  }

  @Override
  public void closeInterval(KeyEntry<Long> entry, long interval) {}

  @Override
  public double sizeOf(Long state) {
    return Long.BYTES;
  }

  @Override
  public byte[] serialize(Long state) {
    return ByteBuffer.allocate(Long.BYTES).putLong(state).array();
  }

  @Override
  public Long deserialize(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getLong();
  }
}
