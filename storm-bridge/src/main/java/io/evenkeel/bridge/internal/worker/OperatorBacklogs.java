package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.transport.RemoteTasks;
import io.evenkeel.protocol.internal.worker.BacklogBoard;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The backlogs of the tasks that share split keys: those of this worker's, and those it hears of.
 */
public final class OperatorBacklogs {
  /** The gap between two announcements, for each worker that gets them. */
  private static final long GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(3);

  private final List<Integer> stormTasks;
  private final List<Integer> local;
  private final RemoteTasks remote;
  private final BacklogBoard board;
  private final AtomicLong dueNanos = new AtomicLong(System.nanoTime());

  /** The local ones are those in this worker, by their number. */
  OperatorBacklogs(List<Integer> stormTasks, List<Integer> local, RemoteTasks remote) {
    this.stormTasks = stormTasks;
    this.local = local;
    this.remote = remote;
    this.board = new BacklogBoard(stormTasks.size());
  }

  public BacklogBoard board() {
    return board;
  }

  /** For a task in this worker. Whichever finds that it is time tells the other workers of all. */
  public void set(int task, int waiting) {
    board.set(task, waiting);
    if (local.size() == stormTasks.size()) {
      return;
    }
    long now = System.nanoTime();
    long due = dueNanos.get();
    if (now - due >= 0 && dueNanos.compareAndSet(due, now + GAP_NANOS)) {
      int told = remote.announce(stormTasks, task, ControlTuples.backlogs(local, board::get));
      dueNanos.set(now + GAP_NANOS * Math.max(1, told));
    }
  }
}
