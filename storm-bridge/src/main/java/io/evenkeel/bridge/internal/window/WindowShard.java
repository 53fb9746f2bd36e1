package io.evenkeel.bridge.internal.window;

import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** What the bridge keeps for one shard of a windowed bolt. All of it moves with the shard. */
final class WindowShard {
  final ShardWindow<Tuple> window;

  /** For each input stream, the latest timestamp that the shard or any of its tasks has seen. */
  final long[] latest;

  /** The start of the period in which it last got a watermark. */
  long markedMillis = Long.MIN_VALUE;

  /**
   * It gets no watermark until its task has taken in this many tuples. Null until the task has
   * worked that out.
   */
  @Nullable Long fence;

  /** Whether the bolt has asked for expired tuples, so that its fields may mirror the window. */
  boolean readsExpired;

  private long unchargedNanos;
  private long unchargedTuples;
  private double nanosPerTuple;

  WindowShard(ShardWindow<Tuple> window, int streams) {
    this.window = window;
    this.latest = Watermarks.unseen(streams);
  }

  /** Counts a tuple, and answers its share of the work that the timer does for the shard. */
  double chargeTuple() {
    unchargedTuples++;
    return nanosPerTuple;
  }

  /** The timer has spent this long on windows. Load is measured by tuples, so they pay for it. */
  void onTimerWork(long nanos) {
    unchargedNanos += nanos;
    if (unchargedTuples > 0) {
      nanosPerTuple = (double) unchargedNanos / (double) unchargedTuples;
      unchargedNanos = 0;
      unchargedTuples = 0;
    }
  }
}
