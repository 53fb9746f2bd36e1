package io.evenkeel.bridge.internal.transport;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.apache.storm.daemon.worker.WorkerState;
import org.apache.storm.generated.NodeInfo;
import org.apache.storm.messaging.TaskMessage;
import org.apache.storm.serialization.KryoTupleSerializer;
import org.apache.storm.task.WorkerTopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * A worker's way to tasks in other workers, over Storm's own connections. It goes past the back
 * pressure on tuples, which is safe because each transfer has only a window of packets under way.
 */
public final class RemoteTasks {
  /** Beyond this many, messages are dropped. The protocol repeats what matters. */
  private static final int MAX_UNSENT = 4096;

  private final Queue<TaskMessage> unsent = new ArrayDeque<>();
  private @Nullable Connections connections;

  private record Connections(
      WorkerState worker, WorkerTopologyContext context, KryoTupleSerializer serializer) {}

  /** Any of the worker's executors shows the way. */
  public synchronized void connect(StormExecutor executor) {
    if (connections == null) {
      WorkerState worker = executor.worker();
      WorkerTopologyContext context = worker.getWorkerTopologyContext();
      connections =
          new Connections(
              worker, context, new KryoTupleSerializer(worker.getTopologyConf(), context));
    }
  }

  /** Both are Storm's task ids. */
  public synchronized void send(int from, int to, Object payload) {
    if (connections != null && unsent.size() < MAX_UNSENT) {
      unsent.add(
          new TaskMessage(
              to,
              connections
                  .serializer()
                  .serialize(ControlTuples.tuple(payload, connections.context(), from))));
      flush();
    }
  }

  /** Tells one of an operator's tasks in each other worker that has any, and answers how many. */
  public synchronized int announce(List<Integer> stormTasks, int task, byte[] payload) {
    if (connections == null) {
      return 0;
    }
    Map<Integer, NodeInfo> places = requireNonNull(connections.context().getTaskToNodePort().get());
    Set<NodeInfo> told = new HashSet<>();
    for (int other : stormTasks) {
      NodeInfo place = places.get(other);
      if (place != null
          && !connections.worker().getLocalTaskIds().contains(other)
          && told.add(place)) {
        send(stormTasks.get(task), other, payload);
      }
    }
    return told.size();
  }

  /** Sends what found Storm's queue for other workers full. Call it regularly. */
  public synchronized void flush() {
    while (connections != null
        && !unsent.isEmpty()
        && connections.worker().getTransferQueue().tryPublishDirect(unsent.element())) {
      unsent.remove();
    }
  }
}
