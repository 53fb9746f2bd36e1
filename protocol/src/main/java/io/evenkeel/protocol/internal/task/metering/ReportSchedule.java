package io.evenkeel.protocol.internal.task.metering;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.MeasureNow;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * When a task ends a measuring period. A calm one does so after each of the user's intervals. One
 * whose backlog grows tells the coordinator, which asks all tasks for a report on the latest
 * moment.
 */
final class ReportSchedule {
  /** A shorter period has too few tuples to bear out or refute the one before it. */
  private static final long SHORTEST_NANOS = TimeUnit.MILLISECONDS.toNanos(120);

  /**
   * A period is at least this many times as long as a sweep, which keeps sweeps to 5% of the time.
   */
  private static final int SWEEPS_IN_A_PERIOD = 20;

  /** A request that the coordinator has not followed is made again after this long. */
  private static final long ASK_AGAIN_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final long shortestNanos;
  private long begunNanos;
  private long sweepNanos;
  private long askedNanos;
  private boolean toldOfSurge;
  private boolean intervalEnded;
  private @Nullable MeasureNow request;

  /** Whether the open period reaches too far back to answer the request. */
  private boolean tooLong;

  /** Why a period ends. */
  sealed interface Ending {}

  record IntervalEnded() implements Ending {}

  record Requested(long round) implements Ending {}

  /** Only to begin the period that was asked for. Nothing is reported. */
  record FreshStart() implements Ending {}

  ReportSchedule(long intervalMillis, long nowNanos) {
    shortestNanos = Math.min(SHORTEST_NANOS, TimeUnit.MILLISECONDS.toNanos(intervalMillis) / 4);
    begunNanos = nowNanos;
    askedNanos = nowNanos - ASK_AGAIN_NANOS;
  }

  void onIntervalEnded() {
    intervalEnded = true;
  }

  void onRequest(MeasureNow latest, long nowNanos) {
    request = latest;
    tooLong = nowNanos - begunNanos > 2 * wantedNanos(latest);
  }

  void onSwept(long spentNanos) {
    sweepNanos = spentNanos;
  }

  /**
   * Whether to tell the coordinator of a backlog now. It says yes once for each report, and once
   * more for a surge.
   */
  boolean mayAsk(boolean surge, long nowNanos) {
    boolean may =
        (surge && !toldOfSurge) || (request == null && nowNanos - askedNanos >= ASK_AGAIN_NANOS);
    if (may) {
      askedNanos = nowNanos;
      toldOfSurge = surge;
    }
    return may;
  }

  /** How long until a period is due to end; {@link Long#MAX_VALUE} if nothing calls for it. */
  long delayNanos(long nowNanos) {
    long age = nowNanos - begunNanos;
    if (intervalEnded) {
      return shortestNanos - age;
    }
    return request == null ? Long.MAX_VALUE : tooLong ? 0 : wantedNanos(request) - age;
  }

  /** Ends the period, which must be due, and begins the next. */
  Ending endPeriod(long nowNanos) {
    begunNanos = nowNanos;
    MeasureNow open = request;
    if (tooLong) {
      tooLong = false;
      if (!intervalEnded) {
        return new FreshStart();
      }
    } else {
      request = null;
      toldOfSurge = false;
      askedNanos = nowNanos - ASK_AGAIN_NANOS;
    }
    Ending ending =
        intervalEnded ? new IntervalEnded() : new Requested(requireNonNull(open).round());
    intervalEnded = false;
    return ending;
  }

  private long wantedNanos(MeasureNow wanted) {
    return Math.max(
        TimeUnit.MILLISECONDS.toNanos(wanted.periodMillis()), SWEEPS_IN_A_PERIOD * sweepNanos);
  }
}
