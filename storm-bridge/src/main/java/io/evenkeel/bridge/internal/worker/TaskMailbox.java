package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.protocol.internal.worker.TaskTimer;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Gets one Storm task's executor to do the bridge's work between tuples, so that this does not wait
 * behind the task's queue. Any thread rings; the executor's thread does the work.
 */
public final class TaskMailbox {
  private final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();
  private final List<Runnable> readers = new ArrayList<>();
  private final List<TaskTimer> timers = new ArrayList<>();
  private final AtomicBoolean woken = new AtomicBoolean();
  private volatile @Nullable StormExecutor bolt;
  private volatile boolean due = true;
  private volatile boolean attended;
  private volatile boolean unfinished;
  private volatile long dueNanos = System.nanoTime();

  /** Has this run after each ring, to look for its mail. */
  public void register(Runnable reader) {
    readers.add(reader);
  }

  public void register(TaskTimer timer) {
    timers.add(timer);
  }

  public void every(long periodMillis, Runnable work) {
    long period = TimeUnit.MILLISECONDS.toNanos(periodMillis);
    register(
        new TaskTimer() {
          private long last = System.nanoTime();

          @Override
          public long delayNanos() {
            return last + period - System.nanoTime();
          }

          @Override
          public void onTime() {
            last = System.nanoTime();
            work.run();
          }
        });
  }

  /** Storm calls a spout all the time, but a bolt only for a tuple, so that must be woken. */
  public void wakeThrough(StormExecutor executor) {
    bolt = executor;
  }

  /** Has the executor's thread do this, as soon as it can. */
  public void hand(Runnable chore) {
    chores.add(chore);
    ring();
  }

  public void ring() {
    due = true;
    if (!attended) {
      wake();
    }
  }

  /** Has Storm call the bolt again. At most one such call waits in its queue. */
  public void wake() {
    StormExecutor executor = bolt;
    // A full queue needs no wake.
    if (executor != null && woken.compareAndSet(false, true) && !executor.wake()) {
      woken.set(false);
    }
  }

  public void onWoken() {
    woken.set(false);
  }

  /** The executor stays in the task's code for now, where it sees its mail unaided. */
  public void enter() {
    attended = true;
  }

  /** With work left, the task is called again soon even if no tuple comes. */
  public void leave(boolean withWorkLeft) {
    unfinished = withWorkLeft;
    attended = false;
    if (due) {
      wake();
    }
  }

  /** Does what is due, and says whether anything was. If not, this costs one read. */
  public boolean work() {
    if (!due) {
      return false;
    }
    due = false;
    doChores();
    readers.forEach(Runnable::run);
    long delay = TimeUnit.HOURS.toNanos(1);
    for (TaskTimer timer : timers) {
      if (timer.delayNanos() <= 0) {
        timer.onTime();
      }
      delay = Math.min(delay, timer.delayNanos());
    }
    dueNanos = System.nanoTime() + delay;
    return true;
  }

  /** Does only those that are here now: each may cause the next, and tuples must get their turn. */
  public void doChores() {
    for (int left = chores.size(); left > 0; left--) {
      chores.remove().run();
    }
  }

  void onClock(long nowNanos) {
    if (due || nowNanos - dueNanos >= 0) {
      ring();
    } else if (unfinished && !attended) {
      wake();
    }
  }
}
