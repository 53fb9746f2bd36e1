package io.evenkeel.protocol.internal.worker;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Which of an operator's tasks have raised a flag, such as the one that stops senders, as far as
 * one worker has heard. A flag lapses unless it is repeated, since the word that it is down may be
 * lost, or the task dead.
 */
public final class FlagBoard {
  /** How often a task repeats a flag that is raised. */
  public static final long REPEAT_MILLIS = 100;

  private static final long LAPSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5 * REPEAT_MILLIS);

  private final TimeSource time;
  private final Map<Integer, Long> heardNanos = new HashMap<>();
  private volatile boolean any;

  public FlagBoard(TimeSource time) {
    this.time = time;
  }

  public synchronized void set(int task, boolean raised) {
    if (raised) {
      heardNanos.put(task, time.nanos());
    } else {
      heardNanos.remove(task);
    }
    any = !heardNanos.isEmpty();
  }

  /** Drops the flags that have lapsed. Call it regularly. */
  public synchronized void expire() {
    long now = time.nanos();
    heardNanos.values().removeIf(heard -> now - heard >= LAPSE_NANOS);
    any = !heardNanos.isEmpty();
  }

  /** Costs one read. */
  public boolean anyRaised() {
    return any;
  }
}
