package io.evenkeel.bridge.internal.worker;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Optional;
import org.apache.storm.executor.Executor;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.AddressedTuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.utils.JCQueue;
import org.slf4j.LoggerFactory;

/**
 * The queue of a bolt's executor. Storm's API does not offer it, so this reads two private fields,
 * and gives up if they are not there.
 */
public final class InputQueue {
  private final JCQueue queue;
  private final TopologyContext context;
  private final int waker;

  private InputQueue(JCQueue queue, TopologyContext context) {
    this.queue = queue;
    this.context = context;
    this.waker = context.getComponentTasks(WakeSpout.ID).get(0);
  }

  /** The queue of the task that Storm gave this collector to. */
  public static Optional<InputQueue> of(OutputCollector storm, TopologyContext context) {
    try {
      JCQueue queue = ((Executor) field(field(storm, "delegate"), "executor")).getReceiveQueue();
      return Optional.of(new InputQueue(queue, context));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(InputQueue.class)
          .warn("With this version of Storm, idle tasks wake later, and overload shows later", e);
      return Optional.empty();
    }
  }

  /** The tuples that wait, for all tasks of the executor. */
  public int size() {
    return queue.size();
  }

  /**
   * Wakes an idle bolt by putting a tuple straight into the queue, as Storm's own timers do. The
   * {@link WakeSpout} may be in another worker, and the way there leads through the controller,
   * which must stay off the data path.
   */
  public void wake() {
    // A full queue needs no wake.
    queue.tryPublishDirect(
        new AddressedTuple(
            context.getThisTaskId(),
            new TupleImpl(context, List.of(), WakeSpout.ID, waker, WakeSpout.STREAM)));
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
