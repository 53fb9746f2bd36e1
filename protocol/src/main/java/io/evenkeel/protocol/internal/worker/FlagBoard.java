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
  private final Map<Integer, Heard> heard = new HashMap<>();
  private volatile long tuples;

  private record Heard(int tuples, long nanos) {}

  public FlagBoard(TimeSource time) {
    this.time = time;
  }

  /** A raised flag says how many tuples wait, 1 or more; 0 lowers it. */
  public synchronized void set(int task, int waiting) {
    if (waiting > 0) {
      heard.put(task, new Heard(waiting, time.nanos()));
    } else {
      heard.remove(task);
    }
    count();
  }

  /** Drops the flags that have lapsed. Call it regularly. */
  public synchronized void expire() {
    long now = time.nanos();
    heard.values().removeIf(flag -> now - flag.nanos() >= LAPSE_NANOS);
    count();
  }

  /** Costs one read. */
  public boolean anyRaised() {
    return tuples > 0;
  }

  /** The tuples that wait at all tasks whose flags are raised. */
  public long tuples() {
    return tuples;
  }

  private void count() {
    tuples = heard.values().stream().mapToLong(Heard::tuples).sum();
  }
}
