package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.transport.RemoteTasks;
import io.evenkeel.bridge.internal.transport.TaskFlag;
import io.evenkeel.protocol.internal.worker.FlagBoard;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An operator's {@link TaskFlag}s in one worker: those of its own tasks, and those it hears of. */
public final class OperatorFlags {
  private final List<Integer> stormTasks;
  private final RemoteTasks remote;
  private final FlagBoard congested = new FlagBoard(TimeSource.SYSTEM);
  private final FlagBoard stalled = new FlagBoard(TimeSource.SYSTEM);
  private final Map<Raised, Integer> own = new HashMap<>();

  private record Raised(int task, TaskFlag flag) {}

  OperatorFlags(List<Integer> stormTasks, RemoteTasks remote) {
    this.stormTasks = stormTasks;
    this.remote = remote;
  }

  /** Senders that stop here keep Storm's queues short, so markers and state do not wait in them. */
  public boolean anyCongested() {
    return congested.anyRaised();
  }

  public boolean anyStalled() {
    return stalled.anyRaised();
  }

  /** The tuples that wait for pauses which last longer than usual. */
  public long stalledTuples() {
    return stalled.tuples();
  }

  /** For a task in this worker. 0 lowers the flag. A new number goes out with the next repeat. */
  public synchronized void set(int task, TaskFlag flag, int waiting) {
    Raised raised = new Raised(task, flag);
    if (waiting > 0 ? own.put(raised, waiting) == null : own.remove(raised) != null) {
      announce(task, flag, waiting);
    }
  }

  public void onHeard(int task, TaskFlag flag, int waiting) {
    (flag == TaskFlag.CONGESTED ? congested : stalled).set(task, waiting);
  }

  /** Due every {@link FlagBoard#REPEAT_MILLIS}. */
  synchronized void repeat() {
    own.forEach((raised, waiting) -> announce(raised.task(), raised.flag(), waiting));
    congested.expire();
    stalled.expire();
  }

  private void announce(int task, TaskFlag flag, int waiting) {
    onHeard(task, flag, waiting);
    remote.announce(stormTasks, task, ControlTuples.flag(task, flag, waiting));
  }
}
