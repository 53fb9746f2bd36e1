package io.evenkeel.bridge.internal.window;

import io.evenkeel.bridge.internal.keyed.TaskQueues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.spout.CheckpointSpout;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.windowing.TimestampExtractor;
import org.jspecify.annotations.Nullable;

/**
 * One task's event time. As in Storm, a watermark is the latest timestamp of the stream that is
 * furthest behind, less the lag. But a move lets tuples of other shards overtake those of the
 * moving one, so each shard gets its own, which never passes a tuple that has yet to reach it.
 *
 * <p>The task's time counts only tuples that come straight from their senders. Whatever a sender
 * sent before such a tuple has therefore been executed, or waits here, or is being forwarded.
 */
final class Watermarks {
  private static final long UNSEEN = Long.MIN_VALUE;

  private final TimestampExtractor extractor;
  private final int lagMillis;
  private final List<GlobalStreamId> streams;
  private final long[] latest;
  private long arrivals;

  Watermarks(TimestampExtractor extractor, int lagMillis, Collection<GlobalStreamId> sources) {
    this.extractor = extractor;
    this.lagMillis = lagMillis;
    this.streams =
        sources.stream()
            .filter(source -> !source.get_streamId().equals(CheckpointSpout.CHECKPOINT_STREAM_ID))
            .sorted()
            .toList();
    this.latest = unseen(streams.size());
  }

  static long[] unseen(int streams) {
    long[] latest = new long[streams];
    Arrays.fill(latest, UNSEEN);
    return latest;
  }

  int streamCount() {
    return streams.size();
  }

  /** The task has taken the tuple from Storm's queue. */
  void onArrival(Tuple tuple) {
    arrivals++;
    observe(tuple, latest);
  }

  /** Answers the timestamp of a tuple that the shard is about to get. */
  long onExecuting(Tuple tuple, WindowShard shard) {
    return observe(tuple, shard.latest);
  }

  /**
   * The copy takes this task's time along, in case its next task gets few tuples. The shard itself
   * must not, since a pass that is under way does not know the tuples that have come since it
   * began.
   */
  byte[] copyToMove(WindowShard shard, Supplier<byte[]> encode) {
    long[] own = shard.latest.clone();
    merge(latest, shard);
    try {
      return encode.get();
    } finally {
      System.arraycopy(own, 0, shard.latest, 0, own.length);
    }
  }

  /** Starts a pass over the shards. */
  Pass begin(long periodStartMillis, TaskQueues queues) {
    return new Pass(periodStartMillis, queues);
  }

  private long observe(Tuple tuple, long[] into) {
    long millis = extractor.extractTimestamp(tuple);
    int stream = streams.size() == 1 ? 0 : streams.indexOf(tuple.getSourceGlobalStreamId());
    into[stream] = Math.max(into[stream], millis);
    return millis;
  }

  private static void merge(long[] times, WindowShard shard) {
    Arrays.setAll(shard.latest, stream -> Math.max(shard.latest[stream], times[stream]));
  }

  /** The task's time and its queues at one moment. Tuples go on arriving during the pass. */
  final class Pass {
    private final long periodStartMillis;
    private final TaskQueues queues;
    private final long[] times = latest.clone();
    private final long takenIn = arrivals;
    private final Map<@Nullable Object, List<Long>> waiting = new HashMap<>();
    private final int queued;
    private final boolean awaitedForwarded;
    private final long outcomes;

    private Pass(long periodStartMillis, TaskQueues queues) {
      this.periodStartMillis = periodStartMillis;
      this.queues = queues;
      this.queued = queues.queued();
      this.awaitedForwarded = queues.awaitsForwarded();
      this.outcomes = queues.outcomes();
      queues.forEachWaiting(
          (key, tuple) ->
              waiting
                  .computeIfAbsent(key, unused -> new ArrayList<>())
                  .add(extractor.extractTimestamp(tuple)));
    }

    /** The shard's watermark, which is its old one unless it is due a new one. */
    long watermarkOf(@Nullable Object key, WindowShard shard) {
      long old = shard.window.reached();
      // There is a pass after each migration too, but the user has asked for one in a period.
      if (!hasArrived(shard) || shard.markedMillis >= periodStartMillis) {
        return old;
      }
      shard.markedMillis = periodStartMillis;
      merge(times, shard);
      long slowest = Arrays.stream(shard.latest).min().orElse(UNSEEN);
      if (slowest == UNSEEN) {
        return old;
      }
      long watermark = slowest - lagMillis;
      for (long millis : waiting.getOrDefault(key, List.of())) {
        if (millis >= old) {
          // A window holds its end, so the watermark must not even reach the tuple.
          watermark = Math.min(watermark, millis - 1);
        }
      }
      return Math.max(old, watermark);
    }

    /**
     * Whether this pass has seen all tuples that were on their way when the shard came here. Those
     * in Storm's queue count too, as a forwarded tuple can overtake them.
     */
    private boolean hasArrived(WindowShard shard) {
      if (shard.fence == null) {
        if (awaitedForwarded || outcomes != queues.outcomes()) {
          return false;
        }
        shard.fence = takenIn + queued;
      }
      if (queued == 0) {
        // Some of what was queued may have been the bridge's own messages.
        shard.fence = takenIn;
      }
      return takenIn >= shard.fence;
    }
  }
}
