package io.evenkeel.controller.internal.planning;

/** When the next batch may begin. Keys flow meanwhile, so waiting here costs them nothing. */
final class MigrationThrottle {
  private static final int MAX_BACK_OFF = 32;
  private static final long SCALING_RETRY_MILLIS = 250;

  /** A migration may reach this far into an interval, as a plan's first does as a rule. */
  private static final double OVERLAP = 0.2;

  private int backOff;
  private int roundsToSkip;
  private long endedMillis = Long.MIN_VALUE / 2;
  private long lastBeganMillis;
  private long lastBytes;

  void onCommitted(long beganMillis, long nowMillis, long bytes) {
    endedMillis = nowMillis;
    backOff = 0;
    lastBeganMillis = beganMillis;
    lastBytes = bytes;
  }

  /** Each abort in a row doubles the rest after it. */
  void onAborted(long nowMillis) {
    roundsToSkip = backOff;
    backOff = Math.min(MAX_BACK_OFF, Math.max(1, backOff * 2));
    endedMillis = nowMillis;
  }

  /**
   * Under protocol 1, whether the interval that has just ended is fit to plan on. In one with a
   * long migration, held tuples are missing or come in a burst, and plans would chase their own
   * wake.
   */
  boolean undisturbed(long intervalMillis, long nowMillis) {
    return nowMillis - endedMillis >= (1 - OVERLAP) * intervalMillis;
  }

  /** Whether rounds are being let go by, after aborts. Those are then an interval apart. */
  boolean resting() {
    return roundsToSkip > 0;
  }

  /** Whether to let this round go by. */
  boolean skipRound() {
    roundsToSkip = Math.max(-1, roundsToSkip - 1);
    return roundsToSkip >= 0;
  }

  boolean mayRetryScaling(long nowMillis) {
    return backOff == 0 || nowMillis - endedMillis >= backOff * SCALING_RETRY_MILLIS;
  }

  /** Whether the last batch's state has had the time that the limit gives it. */
  boolean mayBegin(long bytesPerSecond, long nowMillis) {
    return bytesPerSecond == 0 || nowMillis - lastBeganMillis >= 1e3 * lastBytes / bytesPerSecond;
  }
}
