package io.evenkeel.bridge.internal.testkit;

import org.apache.storm.tuple.Tuple;

/** The tasks of one run of a checked bolt, which are prepared when they are made. */
interface CheckTasks {
  /** When a run begins. Any time would do. */
  long START_MILLIS = 1_700_000_000_000L;

  void send(Tuple input);

  void elapse(long millis);

  void cleanup();

  static long nextMultiple(long millis, long period) {
    return (millis / period + 1) * period;
  }
}
