package io.evenkeel.bridge.internal.transport;

import io.evenkeel.protocol.internal.message.SwitchMarker;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Queue;
import org.apache.storm.daemon.Acker;
import org.apache.storm.daemon.Task;
import org.apache.storm.daemon.worker.WorkerState;
import org.apache.storm.executor.Executor;
import org.apache.storm.executor.spout.SpoutExecutor;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.task.WorkerTopologyContext;
import org.apache.storm.tuple.AddressedTuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.JCQueue;

/**
 * The Storm executor that runs a task. Storm's API does not offer its queues, so this reads private
 * fields of the task's collector, and uses public methods from there on.
 */
public final class StormExecutor {
  private final Executor executor;
  private final JCQueue queue;
  private final Queue<AddressedTuple> pendingEmits;
  private final Queue<AddressedTuple> pendingResets = new ArrayDeque<>();
  private final Object collector;
  private final int task;

  private StormExecutor(Object collector, TopologyContext context) {
    this.collector = collector;
    this.executor = (Executor) read(collector, collector.getClass(), "executor");
    this.queue = executor.getReceiveQueue();
    this.pendingEmits = executor.getPendingEmits();
    this.task = context.getThisTaskId();
  }

  public static StormExecutor of(OutputCollector storm, TopologyContext context) {
    Object collector = storm;
    // Storm wraps it again in a topology that has stateful bolts.
    while (collector instanceof OutputCollector) {
      collector = read(collector, OutputCollector.class, "delegate");
    }
    return new StormExecutor(collector, context);
  }

  public static StormExecutor of(SpoutOutputCollector storm, TopologyContext context) {
    return new StormExecutor(read(storm, SpoutOutputCollector.class, "delegate"), context);
  }

  /** The tuples that wait in its queue, for all of its tasks. */
  public int queued() {
    return queue.size();
  }

  /** Whether some came from other workers to a full queue. Storm reads those last of all. */
  public boolean overflowed() {
    return !queue.isEmptyOverflow();
  }

  /**
   * Whether an emit has met a full queue. Storm calls the executor's tasks only once that is over.
   */
  public boolean blocked() {
    return !pendingEmits.isEmpty();
  }

  /**
   * Does what Storm does between calls, for a task that waits inside one or gets none. Never while
   * Storm may be doing it.
   */
  public void flush() {
    transfer(pendingResets);
    transfer(pendingEmits);
    executor.getWorkerData().tryFlushRemotes();
  }

  private void transfer(Queue<AddressedTuple> pending) {
    while (!pending.isEmpty()
        && executor.getExecutorTransfer().tryTransfer(pending.element(), null)) {
      pending.remove();
    }
  }

  /**
   * Resets the timeouts of these trees, for a bolt. Unlike the collector's resets, they do not wait
   * behind emits that another task's back pressure holds up. Only {@link #flush} sends those that
   * meet the ackers' own.
   */
  public void resetTimeouts(Collection<Long> trees) {
    Task sender = (Task) read(collector, collector.getClass(), "task");
    for (Long tree : trees) {
      sender.sendUnanchored(
          Acker.ACKER_RESET_TIMEOUT_STREAM_ID,
          new Values(tree),
          executor.getExecutorTransfer(),
          pendingResets);
    }
  }

  /** Whether resets wait to leave. */
  public boolean resetting() {
    return !pendingResets.isEmpty();
  }

  /** Sends on all that this thread has collected for other workers, in batches of this size. */
  public void flushThisThread(int batch) {
    try {
      // Each call is sure to send only one.
      for (int left = batch; left > 0; left--) {
        executor.getWorkerData().flushRemotes();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  /** Has Storm call the bolt, as its own timers do. Says whether the queue had room for that. */
  public boolean wake() {
    return queue.tryPublishDirect(
        new AddressedTuple(task, ControlTuples.wake(executor.getWorkerTopologyContext(), task)));
  }

  /** Sends a marker behind all that the task has emitted. */
  public void sendInOrder(int stormTask, SwitchMarker marker) {
    executor
        .getExecutorTransfer()
        .tryTransfer(
            new AddressedTuple(
                stormTask, ControlTuples.of(marker, executor.getWorkerTopologyContext(), task)),
            pendingEmits);
  }

  /** How many tuples a spout's executor may have pending; 0 for any number. */
  public int maxPending() {
    return (Integer) read(executor, SpoutExecutor.class, "maxSpoutPending");
  }

  public void setMaxPending(int tuples) {
    try {
      field(SpoutExecutor.class, "maxSpoutPending").set(executor, tuples);
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  /** Unlike a task's own context, it knows the system's streams. */
  public WorkerTopologyContext workerContext() {
    return executor.getWorkerTopologyContext();
  }

  WorkerState worker() {
    return executor.getWorkerData();
  }

  private static Object read(Object owner, Class<?> type, String name) {
    try {
      return field(type, name).get(owner);
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static IllegalStateException unsupported(Exception cause) {
    return new IllegalStateException(
        "Evenkeel cannot reach the executor's queues in this version of Storm. It is made for Storm"
            + " 2.8",
        cause);
  }
}
