package io.evenkeel.controller.internal.planning;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import java.util.OptionalLong;

/**
 * When to ask for reports ahead of the interval's end: while some task has a backlog. A surge
 * brings a short round at once. Each further one is longer, and so surer. If they move nothing,
 * they grow until the interval's own reports serve. A calm operator has none.
 *
 * <p>While every task has a long backlog, none is idle and there is no hurry. Tuples then come in
 * bursts, which a short round would take for skew, so rounds are long and surges do not count.
 */
final class EarlyRounds {
  /** Long enough to find the hot keys of a busy operator. */
  private static final long FIRST_PERIOD_MILLIS = 150;

  /** Enough to find a key that is too hot for a task, whose backlog grows fastest. */
  private static final long FIRST_PERIOD_TO_SPLIT_MILLIS = 40;

  /** While rounds lead to moves, they are no longer than this. */
  private static final long REFINING_PERIOD_MILLIS = 2000;

  /** A backlog that comes this long after the last round is a new one. */
  private static final long CALM_MILLIS = 3000;

  /** A round whose reports are this late has lost one. */
  private static final long LATE_MILLIS = 1000;

  /** A surge this soon after the last is that same one, which the plans are still mending. */
  private static final long SAME_SURGE_MILLIS = 1000;

  /** A task with so many tuples waiting does not run dry by chance. */
  private static final int LONG_BACKLOG = 250;

  private final long firstPeriodMillis;
  private boolean allBacklogged;
  private boolean wanted;
  private long insistedMillis = Long.MAX_VALUE;

  private long periodMillis;
  private long awaitedUntil = Long.MIN_VALUE;
  private long askedMillis = Long.MIN_VALUE / 2;
  private long endedMillis = Long.MIN_VALUE / 2;
  private long surgeMillis = Long.MIN_VALUE / 2;

  EarlyRounds(boolean mergeable) {
    firstPeriodMillis = mergeable ? FIRST_PERIOD_TO_SPLIT_MILLIS : FIRST_PERIOD_MILLIS;
    periodMillis = firstPeriodMillis;
  }

  /**
   * Says whether the backlog is a surge that the open round, if there is one, reaches back before.
   */
  boolean onBacklog(ToCoordinator.Backlogged backlog, long nowMillis) {
    wanted = true;
    if (!backlog.surge() || allBacklogged || nowMillis - surgeMillis < SAME_SURGE_MILLIS) {
      return false;
    }
    surgeMillis = nowMillis;
    periodMillis = firstPeriodMillis;
    // It is a longer one, or some tasks have lengthened it.
    boolean outdated =
        awaitedUntil > askedMillis + firstPeriodMillis + LATE_MILLIS
            || nowMillis > askedMillis + 2 * FIRST_PERIOD_MILLIS;
    if (outdated) {
      awaitedUntil = Long.MIN_VALUE;
    }
    return outdated;
  }

  /** Wants a round whatever the backlog. Says whether it is still worth waiting for. */
  boolean insist(long nowMillis) {
    insistedMillis = Math.min(insistedMillis, nowMillis);
    wanted = true;
    return nowMillis - insistedMillis < 2 * LATE_MILLIS;
  }

  /** The next call to {@link #insist} begins a wait of its own. */
  void stopInsisting() {
    insistedMillis = Long.MAX_VALUE;
  }

  /**
   * A round of reports is complete, whether it was asked for or not.
   *
   * @param shortestBacklog the fewest tuples that waited for any task
   */
  void onRound(int shortestBacklog) {
    allBacklogged = shortestBacklog >= LONG_BACKLOG;
    awaitedUntil = Long.MIN_VALUE;
  }

  void onMoved() {
    periodMillis = Math.min(periodMillis, REFINING_PERIOD_MILLIS);
  }

  /** The period to ask reports on, if it is time to ask. */
  OptionalLong ask(long nowMillis, long intervalMillis) {
    if (!wanted || nowMillis < awaitedUntil) {
      return OptionalLong.empty();
    }
    if (nowMillis - endedMillis > CALM_MILLIS) {
      periodMillis = firstPeriodMillis;
    } else if (allBacklogged) {
      periodMillis = REFINING_PERIOD_MILLIS;
    }
    long period = periodMillis;
    wanted = false;

    askedMillis = nowMillis;
    endedMillis = nowMillis;
    if (period >= intervalMillis) {
      return OptionalLong.empty();
    }
    endedMillis += period;
    awaitedUntil = endedMillis + LATE_MILLIS;
    periodMillis *= 2;
    return OptionalLong.of(period);
  }
}
