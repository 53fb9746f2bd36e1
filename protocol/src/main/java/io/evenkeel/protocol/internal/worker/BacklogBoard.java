package io.evenkeel.protocol.internal.worker;

import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * How many tuples wait at each of an operator's tasks, as far as one worker can tell: what the task
 * last said, and what the worker has sent it of split keys since. Any thread may use it.
 */
public final class BacklogBoard {
  private final AtomicIntegerArray waiting;

  public BacklogBoard(int tasks) {
    waiting = new AtomicIntegerArray(tasks);
  }

  public void set(int task, int tuples) {
    waiting.setRelease(task, tuples);
  }

  public int get(int task) {
    return waiting.get(task);
  }

  /** Threads may lose each other's counts, which the task's next word makes good. */
  void onSent(int task) {
    set(task, Math.min(get(task), Integer.MAX_VALUE - 1) + 1);
  }
}
