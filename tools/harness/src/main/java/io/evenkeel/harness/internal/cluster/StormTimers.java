package io.evenkeel.harness.internal.cluster;

import org.apache.storm.StormTimer.StormTimerTask;
import org.apache.storm.utils.Utils;
import org.slf4j.LoggerFactory;

/**
 * A timer of Storm's that is closed while it runs fails to schedule its next turn, and Storm then
 * ends the JVM. That is harmless to a worker with a JVM of its own, but here it is the command's.
 */
final class StormTimers {
  private static final int STORMS_EXIT_CODE = 20;

  private StormTimers() {}

  /** From now on, the timers in this JVM end it only if they fail while they are open. */
  static void forgiveClosing() {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread instanceof StormTimerTask timer) {
        timer.setOnKillFunc((failed, cause) -> onFailure(timer, cause));
      }
    }
  }

  private static void onFailure(StormTimerTask timer, Throwable cause) {
    if (timer.isActive()) {
      LoggerFactory.getLogger(StormTimers.class).error("A timer of Storm's failed", cause);
      Utils.exitProcess(STORMS_EXIT_CODE, "Error when processing an event");
    }
  }
}
