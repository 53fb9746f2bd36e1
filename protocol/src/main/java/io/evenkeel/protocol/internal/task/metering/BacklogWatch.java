package io.evenkeel.protocol.internal.task.metering;

/**
 * Tells a backlog from a queue that chance has made, and a surge from one that lasts. A surge is a
 * backlog that grows beyond chance while some key flares up, which means that the hot keys have
 * changed. Cheap tuples have none: their queues come and go with each turn that the thread gets.
 */
final class BacklogWatch {
  /**
   * Chance alone seldom makes a queue this long at a task that has a fifth of its time to spare.
   */
  private static final int BACKLOG_TUPLES = 24;

  /** A backlog that is worked off sooner than this harms nobody. */
  private static final long BACKLOG_MILLIS = 20;

  /**
   * While n tuples are applied, chance changes the queue by about the root of n. This is beyond
   * that.
   */
  private static final double SURGE_DEVIATIONS = 3.5;

  /** Growth is judged over at most this much work, or a long calm would hide a surge. */
  private static final long MEMORY_MILLIS = 300;

  private final TupleMeter meter;
  private int waitingAtMark;
  private long appliedAtMark;
  private boolean flared;

  /** What the waiting tuples amount to. */
  enum Finding {
    NOTHING,
    BACKLOG,
    SURGE
  }

  BacklogWatch(TupleMeter meter) {
    this.meter = meter;
  }

  void onFlare() {
    flared = true;
  }

  Finding onWaiting(int tuples) {
    long applied = meter.applied() - appliedAtMark;
    int growth = tuples - waitingAtMark;
    boolean surge =
        flared
            && !meter.cheap()
            && growth >= BACKLOG_TUPLES
            && meter.millisFor(growth) >= BACKLOG_MILLIS
            && growth > BACKLOG_TUPLES / 2.0 + SURGE_DEVIATIONS * Math.sqrt((double) applied);
    if (surge || growth < 0 || meter.millisFor(applied) > MEMORY_MILLIS) {
      mark(tuples);
    }
    if (surge) {
      return Finding.SURGE;
    }
    return tuples >= BACKLOG_TUPLES && meter.millisFor(tuples) >= BACKLOG_MILLIS
        ? Finding.BACKLOG
        : Finding.NOTHING;
  }

  /** Growth counts from here. */
  void mark(int tuples) {
    waitingAtMark = tuples;
    appliedAtMark = meter.applied();
    flared = false;
  }
}
