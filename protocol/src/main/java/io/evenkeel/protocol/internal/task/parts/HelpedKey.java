package io.evenkeel.protocol.internal.task.parts;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A split key on one of its helpers: the part in the making, and when to send it. */
final class HelpedKey<T, S> {
  /** So that a checkpoint of the owner's need not end before the next part goes. */
  private static final int MOST_UNDER_WAY = 8;

  /**
   * A part is kept for as many tuples as this share of those that wait, which adds little to their
   * wait.
   */
  private static final int BACKLOG_DIVISOR = 4;

  /**
   * Where merging is dear, parts go less often: the gap is this many times what all helpers' merges
   * cost for one tuple. A cost that grows with the part thus does not make parts grow.
   */
  private static final int GAP_FACTOR = 50;

  private static final long SHORTEST_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long LONGEST_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  final Key key;

  /** Stands for the key in the task's backlog and its meter. */
  final KeyEntry<S> counter;

  KeyEntry<S> part;
  List<T> tuples = new ArrayList<>();
  int underWay;

  /** How many tuples of any key the task has applied since the part began. */
  private long age;

  private long sentNanos;
  private long gapNanos;
  private long lastCostNanos;

  HelpedKey(Key key) {
    this.key = key;
    this.counter = KeyEntry.forPart(key.value(), key.hash());
    this.part = KeyEntry.forPart(key.value(), key.hash());
  }

  boolean settled() {
    return tuples.isEmpty() && underWay == 0;
  }

  /** After any tuple: whether the part is old enough for a task at which so many wait. */
  boolean ripens(int waiting) {
    return !tuples.isEmpty() && ++age * BACKLOG_DIVISOR > waiting;
  }

  boolean maySend(long nowNanos) {
    return !tuples.isEmpty()
        && underWay < MOST_UNDER_WAY
        && (gapNanos == 0 || nowNanos - sentNanos >= gapNanos);
  }

  void onSent(long nowNanos) {
    part = KeyEntry.forPart(key.value(), key.hash());
    tuples = new ArrayList<>();
    age = 0;
    underWay++;
    sentNanos = nowNanos;
  }

  /** Takes the lesser of the last two costs, so that one pause of a thread does not count. */
  void onCost(long nanosPerTuple, int parts) {
    long gap = Math.min(nanosPerTuple, lastCostNanos) * parts * GAP_FACTOR;
    gapNanos = gap < SHORTEST_GAP_NANOS ? 0 : Math.min(gap, LONGEST_GAP_NANOS);
    lastCostNanos = nanosPerTuple;
  }
}
