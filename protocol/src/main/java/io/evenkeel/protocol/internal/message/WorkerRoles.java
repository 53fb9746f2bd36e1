package io.evenkeel.protocol.internal.message;

import java.util.Collections;
import java.util.List;

/**
 * An operator's senders and tasks that one worker runs.
 *
 * @param waker under protocol 1, whether the worker can wake idle bolts in other workers
 */
public record WorkerRoles(List<Integer> senders, List<Integer> tasks, boolean waker) {

  public boolean overlaps(WorkerRoles other) {
    return !Collections.disjoint(senders, other.senders)
        || !Collections.disjoint(tasks, other.tasks);
  }

  public int count() {
    return senders.size() + tasks.size();
  }
}
