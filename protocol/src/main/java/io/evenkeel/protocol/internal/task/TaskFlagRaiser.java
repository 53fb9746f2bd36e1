package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.TaskFlag.Kind;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Raises and lowers one task's flags, by how much waits for it. */
public final class TaskFlagRaiser {
  /** Well above what word takes to reach a spout in another worker, and its tuples to come. */
  private static final long SUPPLY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** A burst below this many tuples a task is taken in whole, however slow they are. */
  private static final int SUPPLY_TUPLES = 500;

  /** The flag falls this little below the bound, so that tuples come evenly and not in bursts. */
  private static final double STILL_SUPPLIED = 15.0 / 16;

  /**
   * A task that gets nothing for so long is not supplied, whatever waits. That was a burst, as from
   * a window that has ended, and the spouts must go on feeding the next.
   */
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final int task;
  private final TaskMachine<?, ?> machine;
  private final TimeSource time;
  private final Consumer<TaskFlag> flags;
  private boolean congested;
  private boolean supplied;
  private boolean stalled;
  private long arrived;
  private long arrivedNanos;

  public TaskFlagRaiser(
      int task, TaskMachine<?, ?> machine, TimeSource time, Consumer<TaskFlag> flags) {
    this.task = task;
    this.machine = machine;
    this.time = time;
    this.flags = flags;
  }

  /**
   * Call it after anything that may have changed how much waits.
   *
   * @param resetsBehind whether too much waits to be kept from timing out
   */
  public void onTurn(boolean resetsBehind) {
    if ((machine.congested() || resetsBehind) != congested) {
      congested = !congested;
      set(Kind.CONGESTED, congested ? 1 : 0);
    }
    if ((hasSupply() && getsMore()) != supplied) {
      supplied = !supplied;
      set(Kind.SUPPLIED, supplied ? 1 : 0);
    }
    boolean lasting = machine.pausedNanos() > OperatorFlags.USUAL_PAUSE_NANOS;
    if (lasting || stalled) {
      stalled = lasting;
      set(Kind.STALLED, lasting ? Math.max(1, machine.heldCount()) : 0);
    }
  }

  private boolean hasSupply() {
    double tuples = machine.backlog().size() / (supplied ? STILL_SUPPLIED : 1);
    return tuples >= SUPPLY_TUPLES && tuples * (double) machine.typicalNanos() >= SUPPLY_NANOS;
  }

  private boolean getsMore() {
    long now = time.nanos();
    long total = machine.backlog().departed() + machine.backlog().size();
    arrivedNanos = total == arrived ? arrivedNanos : now;
    arrived = total;
    return now - arrivedNanos < QUIET_NANOS;
  }

  private void set(Kind kind, int waiting) {
    flags.accept(new TaskFlag(task, kind, waiting));
  }
}
