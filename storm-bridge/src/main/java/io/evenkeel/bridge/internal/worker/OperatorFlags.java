package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.transport.RemoteTasks;
import io.evenkeel.bridge.internal.transport.TaskFlag;
import io.evenkeel.protocol.internal.worker.FlagBoard;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An operator's {@link TaskFlag}s in one worker: those of its own tasks, and those it hears of. */
public final class OperatorFlags {
  private final List<Integer> stormTasks;
  private final RemoteTasks remote;
  private final FlagBoard congested = new FlagBoard(TimeSource.SYSTEM);
  private final FlagBoard stalled = new FlagBoard(TimeSource.SYSTEM);
  private final Set<Raised> own = new HashSet<>();

  private record Raised(int task, TaskFlag flag) {}

  OperatorFlags(List<Integer> stormTasks, RemoteTasks remote) {
    this.stormTasks = stormTasks;
    this.remote = remote;
  }

  /** Senders that stop here keep Storm's queues short, so markers and state do not wait in them. */
  public boolean anyCongested() {
    return congested.anyRaised();
  }

  boolean anyStalled() {
    return stalled.anyRaised();
  }

  /** For a task in this worker. */
  public synchronized void set(int task, TaskFlag flag, boolean raised) {
    if (raised ? own.add(new Raised(task, flag)) : own.remove(new Raised(task, flag))) {
      announce(task, flag, raised);
    }
  }

  public void onHeard(int task, TaskFlag flag, boolean raised) {
    (flag == TaskFlag.CONGESTED ? congested : stalled).set(task, raised);
  }

  /** Due every {@link FlagBoard#REPEAT_MILLIS}. */
  synchronized void repeat() {
    own.forEach(raised -> announce(raised.task(), raised.flag(), true));
    congested.expire();
    stalled.expire();
  }

  private void announce(int task, TaskFlag flag, boolean raised) {
    onHeard(task, flag, raised);
    remote.announce(stormTasks, task, flag, raised);
  }
}
