package io.evenkeel.bridge.internal.window;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/**
 * One shard's tuples, in the order of their arrival, and its place in time. It has no clock and no
 * thread, so it closes the same windows whichever tasks it passes through.
 *
 * <p>A window of a duration holds the times after its start, up to and including its end.
 */
final class ShardWindow<T> {
  private final Deque<Held<T>> held = new ArrayDeque<>();
  private final List<T> expired = new ArrayList<>();

  /** What the bolt had seen before a restart. The next window with tuples has them as expired. */
  private final List<T> lost = new ArrayList<>();

  /** The shard's time: the watermark, or in processing time the last moment that is over. */
  private long reached;

  /** If the window slides by a duration, the next one's end; else the last one's. */
  private long boundary;

  /** Tuples since the last window, if it slides by a count in processing time. */
  private int arrivals;

  private static final class Held<T> {
    final T tuple;
    final long millis;
    boolean inLastWindow;

    Held(T tuple, long millis) {
      this.tuple = tuple;
      this.millis = millis;
    }
  }

  /** For event time, in which windows end at multiples of their slide. */
  ShardWindow() {}

  /**
   * For processing time. Every tuple counts as after the start, so none misses the first window.
   */
  ShardWindow(long startMillis, WindowSpec spec) {
    this.reached = startMillis;
    this.boundary = startMillis + spec.slide().millis();
  }

  long reached() {
    return reached;
  }

  boolean isEmpty() {
    return held.isEmpty();
  }

  /** The tuples whose leaving the bolt has yet to hear of. */
  List<T> seen() {
    List<T> seen = new ArrayList<>(lost);
    seen.addAll(expired);
    held.stream().filter(each -> each.inLastWindow).forEach(each -> seen.add(each.tuple));
    return seen;
  }

  /** Takes what an earlier window had {@link #seen}. Their replays come as new tuples. */
  void onRestored(List<T> seen) {
    lost.addAll(seen);
  }

  /** Adds a tuple in event time, unless it is late. Says which. */
  boolean addUnlessLate(T tuple, long millis) {
    return millis >= reached && held.add(new Held<>(tuple, millis));
  }

  /** Adds a tuple in processing time. */
  void addNow(T tuple, long nowMillis, WindowSpec spec, WindowListener<T> listener) {
    advance(nowMillis - 1, spec, listener);
    // The shard may come from a task whose clock is ahead of this one's.
    long millis = reached + 1;
    held.add(new Held<>(tuple, millis));
    if (spec.length().counted() && held.size() > spec.length().size()) {
      expire(held.remove(), listener);
    }
    if (spec.slide().counted() && ++arrivals == spec.slide().size()) {
      arrivals = 0;
      close(millis, Long.MAX_VALUE, spec, listener);
    }
  }

  /** Closes the windows that end at this time or before. Time never goes back. */
  void advance(long millis, WindowSpec spec, WindowListener<T> listener) {
    if (millis <= reached) {
      return;
    }
    reached = millis;
    if (!spec.slide().counted()) {
      closeByTime(spec, listener);
    } else if (spec.eventTime()) {
      closeByCount(spec, listener);
    } else if (!spec.length().counted()) {
      // A quiet shard may wait long for its next tuple, and these would time out meanwhile.
      while (!held.isEmpty() && held.element().millis <= millis - spec.length().size()) {
        expire(held.remove(), listener);
      }
    }
  }

  private void closeByTime(WindowSpec spec, WindowListener<T> listener) {
    long slide = spec.slide().size();
    while (boundary <= reached) {
      if (close(boundary, Long.MAX_VALUE, spec, listener)) {
        boundary += slide;
      } else if (boundary == reached) {
        // A tuple of this very time is not late, and belongs here.
        return;
      } else {
        // Skip the empty windows: from 0 to a first timestamp, there are billions.
        long next = held.stream().mapToLong(each -> each.millis).reduce(reached, Math::min);
        boundary += Math.max(1, -Math.floorDiv(boundary - next, slide)) * slide;
      }
    }
  }

  /**
   * A window ends with every so many tuples that the watermark has passed, at the latest so far.
   */
  private void closeByCount(WindowSpec spec, WindowListener<T> listener) {
    long[] times =
        held.stream()
            .mapToLong(each -> each.millis)
            .filter(millis -> millis > boundary && millis <= reached)
            .toArray();
    int slide = spec.slide().size();
    for (int from = 0; times.length - from >= slide; from += slide) {
      boundary = Arrays.stream(times, from, from + slide).reduce(boundary, Math::max);
      long before = held.stream().filter(each -> each.inLastWindow).count();
      close(boundary, before + slide, spec, listener);
    }
  }

  /**
   * Closes one window, and says whether it had tuples.
   *
   * @param reach a window of a count ends with this tuple at the latest, counted from the oldest
   */
  private boolean close(long end, long reach, WindowSpec spec, WindowListener<T> listener) {
    boolean counted = spec.length().counted();
    long candidates =
        counted
            ? Math.min(reach, held.stream().filter(each -> each.millis <= end).count())
            : Long.MAX_VALUE;
    List<T> tuples = new ArrayList<>();
    List<T> added = new ArrayList<>();
    for (int left = held.size(); left > 0; left--) {
      Held<T> each = held.remove();
      boolean due = each.millis <= end && candidates > 0;
      if (due) {
        candidates--;
      }
      if (due
          && (counted
              ? candidates >= spec.length().size()
              : each.millis <= end - spec.length().size())) {
        expire(each, listener);
        continue;
      }
      if (due) {
        tuples.add(each.tuple);
        if (!each.inLastWindow) {
          added.add(each.tuple);
        }
      }
      each.inLastWindow = due;
      held.add(each);
    }
    List<T> gone = new ArrayList<>(expired);
    expired.clear();
    if (!tuples.isEmpty()) {
      gone.addAll(0, lost);
      lost.clear();
      listener.onWindow(tuples, added, gone, end);
    }
    return !tuples.isEmpty();
  }

  private void expire(Held<T> each, WindowListener<T> listener) {
    expired.add(each.tuple);
    listener.onExpired(each.tuple);
  }
}
