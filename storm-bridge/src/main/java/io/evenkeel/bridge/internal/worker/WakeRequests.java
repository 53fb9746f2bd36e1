package io.evenkeel.bridge.internal.worker;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.storm.task.WorkerTopologyContext;

/** Which task of the {@link WakeSpout} wakes which bolt, and the requests that wait for each. */
final class WakeRequests {
  private final Map<Integer, Integer> wakerOf = new HashMap<>();
  private final Map<Integer, Requests> local = new HashMap<>();
  private final Set<Integer> localTasks;

  /** The bolt tasks that one waker should wake. A task that is asked for twice is woken once. */
  static final class Requests {
    private final Set<Integer> tasks = new LinkedHashSet<>();

    synchronized void add(int task) {
      tasks.add(task);
      notifyAll();
    }

    @SuppressWarnings("WaitNotInLoop")
    synchronized List<Integer> take(long waitMillis) throws InterruptedException {
      if (tasks.isEmpty()) {
        wait(waitMillis);
      }
      List<Integer> taken = List.copyOf(tasks);
      tasks.clear();
      return taken;
    }
  }

  WakeRequests(List<String> bolts, WorkerTopologyContext context) {
    localTasks = Set.copyOf(context.getThisWorkerTasks());
    List<Integer> wakers = context.getComponentTasks(WakeSpout.ID);
    for (int i = 0; i < bolts.size(); i++) {
      int waker = wakers.get(i % wakers.size());
      context.getComponentTasks(bolts.get(i)).forEach(task -> wakerOf.put(task, waker));
    }
    wakers.stream().filter(localTasks::contains).forEach(task -> local.put(task, new Requests()));
  }

  boolean anyHere() {
    return !local.isEmpty();
  }

  boolean isBolt(int task) {
    return wakerOf.containsKey(task);
  }

  /** Wakes a task if its waker is in this worker, and says whether it is. */
  boolean wake(int task) {
    Requests requests = local.get(wakerOf.get(task));
    if (requests != null) {
      requests.add(task);
    }
    return requests != null;
  }

  /** Other workers ask through the controller. Without one, this keeps their timers going. */
  void wakeRemoteTasks() {
    wakerOf.keySet().stream().filter(task -> !localTasks.contains(task)).forEach(this::wake);
  }

  Requests requestsOf(int waker) {
    return requireNonNull(local.get(waker));
  }
}
