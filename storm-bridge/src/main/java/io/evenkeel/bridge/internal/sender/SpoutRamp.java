package io.evenkeel.bridge.internal.sender;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;

/**
 * Stops a spout while all tasks are supplied, and then lets it speed up gradually, from its mean
 * rate since the stop before. At its own speed it would send thousands of tuples before it hears
 * that they have enough again. Such bursts hold up the tasks' acks, and look like changes of load
 * to the planner.
 */
final class SpoutRamp {
  private static final double DOUBLING_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** By then a supplied task may have run dry, so the spout is free again. */
  private static final long LONGEST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** A long stop lowers the starting rate only to this share: the tasks are as fast as before. */
  private static final double KEPT = 0.7;

  /**
   * Tasks that still get tuples after so long get them from a spout that does not hear their flags.
   * This one must not starve for that.
   */
  private static final long LONGEST_STOP_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final TimeSource time;
  private long emitted;
  private boolean stopped;
  private boolean ramping;
  private long stoppedNanos;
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

  /** Whether to ask the spout for a tuple now. Away from a stop, this reads no clock. */
  boolean allows(boolean allSupplied) {
    if (!allSupplied && !stopped && !ramping) {
      return true;
    }
    long now = time.nanos();
    if (allSupplied) {
      stoppedNanos = stopped ? stoppedNanos : now;
      stopped = true;
      return now - stoppedNanos >= LONGEST_STOP_NANOS;
    }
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
