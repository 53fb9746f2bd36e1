package io.evenkeel.controller.internal.planning;

import java.util.OptionalLong;

/**
 * When to ask for reports ahead of the interval's end: while some task has a backlog. Rounds follow
 * each other for as long as that lasts, and a calm operator has none.
 */
final class EarlyRounds {
  /**
   * Long enough to find the hot keys of a busy operator, and short enough to react within a second.
   */
  private static final long FIRST_PERIOD_MILLIS = 200;

  /** Each round that finds nothing to move lengthens the next, up to this. */
  private static final long LONGEST_PERIOD_MILLIS = 400;

  private static final long LENGTHEN_MILLIS = 50;

  /** Under back pressure tuples come in bursts, the further apart the longer the backlog. */
  private static final int PERIODS_IN_A_BACKLOG = 8;

  /** A round whose reports are this late has lost one. */
  private static final long LATE_MILLIS = 1000;

  private boolean wanted;
  private long insistedMillis = Long.MAX_VALUE;
  private long backlogMillis;
  private long periodMillis = FIRST_PERIOD_MILLIS;
  private long awaitedUntil = Long.MIN_VALUE;
  private long askedMillis = Long.MIN_VALUE / 2;

  void onBacklog(long waitMillis) {
    wanted = true;
    backlogMillis = Math.max(backlogMillis, waitMillis);
  }

  /** Wants a round whatever the backlog. Says whether it is still worth waiting for. */
  boolean insist(long nowMillis) {
    insistedMillis = Math.min(insistedMillis, nowMillis);
    wanted = true;
    return nowMillis - insistedMillis < 2 * LATE_MILLIS;
  }

  /** A round of reports is complete, whether it was asked for or not. */
  void onRound() {
    awaitedUntil = Long.MIN_VALUE;
  }

  void onMoved() {
    periodMillis = FIRST_PERIOD_MILLIS;
  }

  /** The period to ask reports on, if it is time to ask. */
  OptionalLong ask(long nowMillis, long intervalMillis) {
    if (!wanted || nowMillis < awaitedUntil) {
      return OptionalLong.empty();
    }
    if (nowMillis - askedMillis > LONGEST_PERIOD_MILLIS + LATE_MILLIS) {
      periodMillis = FIRST_PERIOD_MILLIS;
    }
    long period = Math.max(periodMillis, backlogMillis / PERIODS_IN_A_BACKLOG);
    wanted = false;
    backlogMillis = 0;
    if (period >= intervalMillis) {
      return OptionalLong.empty();
    }
    askedMillis = nowMillis;
    awaitedUntil = nowMillis + period + LATE_MILLIS;
    periodMillis = Math.min(LONGEST_PERIOD_MILLIS, periodMillis + LENGTHEN_MILLIS);
    return OptionalLong.of(period);
  }
}
