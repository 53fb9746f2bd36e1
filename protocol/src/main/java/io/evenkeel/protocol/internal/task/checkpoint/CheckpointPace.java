package io.evenkeel.protocol.internal.task.checkpoint;

import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Keeps serialising to a fifth of a busy task's time. A hot key of many objects takes longer to
 * serialise than to commit, and its task would else do little else.
 */
final class CheckpointPace {
  private static final int REST_FACTOR = 4;

  /** Acks wait meanwhile, and a collection can make any checkpoint look slow. */
  private static final long MAX_REST_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private final TimeSource ticker;
  private final BooleanSupplier busy;
  private boolean resting;
  private long restedNanos;

  CheckpointPace(TimeSource ticker, BooleanSupplier busy) {
    this.ticker = ticker;
    this.busy = busy;
  }

  /** Runs the work, and starts the rest that it earns. */
  void time(Runnable serialising) {
    long begun = ticker.nanos();
    serialising.run();
    long ended = ticker.nanos();
    restedNanos = ended + Math.min(MAX_REST_NANOS, REST_FACTOR * (ended - begun));
    resting = true;
  }

  /** Whether a checkpoint may start. */
  boolean allows() {
    resting = resting && ticker.nanos() - restedNanos < 0;
    return !resting || !busy.getAsBoolean();
  }

  /** How long until {@link #allows} should be asked again. */
  long delayNanos() {
    return resting ? restedNanos - ticker.nanos() : Long.MAX_VALUE;
  }
}
