package io.evenkeel.protocol.internal.message;

/**
 * The bounds on one migration.
 *
 * @param timeoutMillis how long it may go without progress before it aborts
 * @param batchState the state in a batch, in bytes
 * @param batchLoad the share of the operator's load that a batch may pause
 * @param heldTuples the tuples that may wait at a task for a migration or a store before senders
 *     stop
 */
public record MigrationLimits(
    long timeoutMillis, long batchState, double batchLoad, int heldTuples) {

  public static final MigrationLimits DEFAULTS =
      new MigrationLimits(10_000, 128 << 20, 0.25, 10_000);

  public MigrationLimits {
    if (timeoutMillis < 100) {
      throw new IllegalArgumentException(
          "the migration timeout must be 100 ms or more, not " + timeoutMillis + " ms");
    } else if (batchState < 1) {
      throw new IllegalArgumentException("a batch's state must be 1 byte or more: " + batchState);
    } else if (!(batchLoad > 0 && batchLoad <= 1)) {
      throw new IllegalArgumentException(
          "a batch's share of the load must be above 0 and at most 1: " + batchLoad);
    } else if (heldTuples < 1) {
      throw new IllegalArgumentException("the hold limit must be 1 or more: " + heldTuples);
    }
  }

  /** How long an unanswered message waits before it is sent again. */
  public long retryMillis() {
    return Math.min(250, timeoutMillis / 5);
  }
}
