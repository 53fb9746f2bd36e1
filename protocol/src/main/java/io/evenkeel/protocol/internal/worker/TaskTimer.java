package io.evenkeel.protocol.internal.worker;

/** Work of a task that is due after a while. That can shorten only during the task's own work. */
public interface TaskTimer {
  long delayNanos();

  void onTime();
}
