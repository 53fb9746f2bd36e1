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
 * Wakes an idle bolt by putting a tuple straight into its queue, as Storm's own timers do.
 *
 * <p>Acks wait for a wake after each checkpoint. The {@link WakeSpout} may be in another worker,
 * and the way there leads through the controller, which must stay off the data path. Storm's API
 * does not offer the queue, so this reads two private fields, and gives up if they are not there.
 */
public final class Doorbell {
  private Doorbell() {}

  /** The bell of the task that Storm gave this collector to. */
  public static Optional<Runnable> of(OutputCollector storm, TopologyContext context) {
    try {
      JCQueue queue = ((Executor) field(field(storm, "delegate"), "executor")).getReceiveQueue();
      int waker = context.getComponentTasks(WakeSpout.ID).get(0);
      // A full queue needs no wake.
      return Optional.of(
          () ->
              queue.tryPublishDirect(
                  new AddressedTuple(
                      context.getThisTaskId(),
                      new TupleImpl(context, List.of(), WakeSpout.ID, waker, WakeSpout.STREAM))));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(Doorbell.class)
          .warn("With this version of Storm, acks that wait for a state store come later", e);
      return Optional.empty();
    }
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
