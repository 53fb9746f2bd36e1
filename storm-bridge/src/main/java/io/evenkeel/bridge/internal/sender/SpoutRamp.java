package io.evenkeel.bridge.internal.sender;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;

/**
 * Lets a spout that supplied tasks have stopped speed up gradually, from its mean rate since the
 * stop before. At its own speed it would send thousands of tuples before it hears that they have
 * enough again. Such bursts hold up the tasks' acks, and look like changes of load to the planner.
 */
final class SpoutRamp {
  private static final double DOUBLING_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** By then a supplied task may have run dry, so the spout is free again. */
  private static final long LONGEST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** A long stop lowers the starting rate only to this share: the tasks are as fast as before. */
  private static final double KEPT = 0.7;

  private final TimeSource time;
  private long emitted;
  private boolean stopped;
  private boolean ramping;
  private long resumedNanos;
  private long emittedAtResume;
  private double tuplesPerNano;

  SpoutRamp(TimeSource time) {
    this.time = time;
    this.resumedNanos = time.nanos();
  }

  void onEmit() {
    emitted++;
  }

  void onStopped() {
    stopped = true;
  }

  /** Whether to ask the spout for a tuple now. Away from a stop, this reads no clock. */
  boolean allows() {
    if (!stopped && !ramping) {
      return true;
    }
    long now = time.nanos();
    if (stopped) {
      stopped = false;
      double mean = (double) (emitted - emittedAtResume + 1) / (double) (now - resumedNanos + 1);
      tuplesPerNano = Math.max(mean, KEPT * tuplesPerNano);
      resumedNanos = now;
      emittedAtResume = emitted;
    }
    long since = now - resumedNanos;
    ramping = since < LONGEST_NANOS;
    double allowed =
        tuplesPerNano
            * DOUBLING_NANOS
            * (Math.pow(2, (double) since / DOUBLING_NANOS) - 1)
            / Math.log(2);
    return !ramping || (double) (emitted - emittedAtResume) <= allowed;
  }
}
