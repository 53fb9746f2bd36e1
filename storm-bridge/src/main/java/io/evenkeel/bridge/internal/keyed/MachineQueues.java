package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.protocol.internal.task.TaskMachine;
import java.util.function.BiConsumer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** The queues of a task that runs in Storm. */
record MachineQueues(TaskMachine<Tuple, Object> machine, KeyedInputs keyed, StormExecutor executor)
    implements TaskQueues {
  @Override
  public void forEachWaiting(BiConsumer<@Nullable Object, Tuple> viewer) {
    machine.waiting().forEach(tuple -> viewer.accept(keyed.keyOf(tuple), tuple));
  }

  @Override
  public int queued() {
    return executor.queued();
  }

  @Override
  public boolean awaitsForwarded() {
    return machine.awaitsForwarded();
  }

  @Override
  public long outcomes() {
    return machine.visits().outcomes();
  }
}
