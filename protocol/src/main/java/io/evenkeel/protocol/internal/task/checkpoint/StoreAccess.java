package io.evenkeel.protocol.internal.task.checkpoint;

import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.util.concurrent.Executor;

/**
 * What a task needs to keep its state in a store.
 *
 * @param caller runs the store's calls, which block
 * @param task runs their outcomes on the task's thread
 */
public record StoreAccess(
    StoreBackend store, TaskLease lease, Executor caller, Executor task, Watcher watcher) {

  /** Hears, on the task's thread, what its user should know. */
  public interface Watcher {
    /** Called once for each outage. The task goes on trying. */
    void onOutage(String cause);

    void onRecovered();

    /** The task has given up its state for good. Only a new worker can take its place. */
    void onFenced(String cause);
  }
}
