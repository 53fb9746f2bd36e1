package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.MigrationLimits;

/**
 * How much state a batch takes. Each costs several rounds of messages, so large state needs large
 * batches. But a batch is in memory about three more times while it moves, so it stays a small part
 * of what the workers hold anyway.
 */
final class BatchSize {
  private static final long LEAST_BYTES = 8 << 20;
  private static final int BATCHES_IN_THE_STATE = 16;

  private BatchSize() {}

  /**
   * Under a limit on the rate, which is 0 for none, a batch holds a second's worth, so that the
   * rate is even.
   */
  static MigrationLimits within(MigrationLimits limits, double stateBytes, long bytesPerSecond) {
    long bytes =
        Math.min(
            limits.batchState(), Math.max(LEAST_BYTES, (long) stateBytes / BATCHES_IN_THE_STATE));
    return new MigrationLimits(
        limits.timeoutMillis(),
        bytesPerSecond == 0 ? bytes : Math.min(bytesPerSecond, bytes),
        limits.batchLoad(),
        limits.heldTuples());
  }
}
