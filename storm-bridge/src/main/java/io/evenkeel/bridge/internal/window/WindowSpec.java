package io.evenkeel.bridge.internal.window;

import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.utils.ObjectReader;
import org.jspecify.annotations.Nullable;

/**
 * A windowed bolt's settings, which Storm keeps in the bolt's configuration.
 *
 * @param eventTime whether tuples carry their own time
 * @param watermarkMillis between watermarks
 */
record WindowSpec(
    Span length,
    Span slide,
    boolean eventTime,
    int lagMillis,
    int watermarkMillis,
    @Nullable String lateStream) {
  private static final int DEFAULT_WATERMARK_MILLIS = 1000;

  /** So many tuples, or else milliseconds. */
  record Span(int size, boolean counted) {
    int millis() {
      return counted ? 0 : size;
    }

    int tuples() {
      return counted ? size : 0;
    }
  }

  /** Reads the settings, with Storm's defaults. */
  static WindowSpec of(Map<String, Object> conf, boolean eventTime) {
    Span length =
        span(
            conf,
            Config.TOPOLOGY_BOLTS_WINDOW_LENGTH_COUNT,
            Config.TOPOLOGY_BOLTS_WINDOW_LENGTH_DURATION_MS);
    Span slide =
        span(
            conf,
            Config.TOPOLOGY_BOLTS_SLIDING_INTERVAL_COUNT,
            Config.TOPOLOGY_BOLTS_SLIDING_INTERVAL_DURATION_MS);
    String lateStream = (String) conf.get(Config.TOPOLOGY_BOLTS_LATE_TUPLE_STREAM);
    if (length == null) {
      throw new IllegalArgumentException(
          "The bolt's window has no length: call withWindow or withTumblingWindow");
    } else if (lateStream != null && !eventTime) {
      throw new IllegalArgumentException(
          "The bolt has a stream for late tuples, but no timestamp field or extractor");
    }
    return new WindowSpec(
        length,
        slide == null ? new Span(1, true) : slide,
        eventTime,
        ObjectReader.getInt(conf.get(Config.TOPOLOGY_BOLTS_TUPLE_TIMESTAMP_MAX_LAG_MS), 0),
        positive(conf, Config.TOPOLOGY_BOLTS_WATERMARK_EVENT_INTERVAL_MS, DEFAULT_WATERMARK_MILLIS),
        lateStream);
  }

  /**
   * Refuses, as Storm does, a window whose tuples would time out in it, or that would never fill.
   */
  void checkAgainst(Map<String, Object> conf) {
    long millis = (long) length.millis() + slide.millis();
    long timeout = 1000L * ObjectReader.getInt(conf.get(Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS), 0);
    if (millis > timeout
        && ObjectReader.getBoolean(conf.get(Config.TOPOLOGY_ENABLE_MESSAGE_TIMEOUTS), true)) {
      throw new IllegalArgumentException(
          "The window's length and slide add up to %d ms, but %s ends its tuples after %d ms"
              .formatted(millis, Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS, timeout));
    }
    long maxPending =
        ObjectReader.getInt(conf.get(Config.TOPOLOGY_MAX_SPOUT_PENDING), Integer.MAX_VALUE);
    if (countedTuples() > maxPending) {
      throw new IllegalArgumentException(
          "The window's length and slide add up to %d tuples, but %s is %d"
              .formatted(countedTuples(), Config.TOPOLOGY_MAX_SPOUT_PENDING, maxPending));
    }
  }

  /** How many unacked tuples a shard may have to collect before it can let any go. */
  long countedTuples() {
    return (long) length.tuples() + slide.tuples();
  }

  private static @Nullable Span span(Map<String, Object> conf, String count, String duration) {
    if (conf.get(count) != null) {
      return new Span(positive(conf, count, 1), true);
    }
    return conf.get(duration) == null ? null : new Span(positive(conf, duration, 1), false);
  }

  private static int positive(Map<String, Object> conf, String name, int absent) {
    int value = ObjectReader.getInt(conf.get(name), absent);
    if (value < 1) {
      throw new IllegalArgumentException(name + " must be 1 or more, not " + value);
    }
    return value;
  }
}
