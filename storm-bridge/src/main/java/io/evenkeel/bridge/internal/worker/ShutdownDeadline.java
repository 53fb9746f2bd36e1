package io.evenkeel.bridge.internal.worker;

import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.storm.Config;
import org.apache.storm.utils.ConfigUtils;
import org.apache.storm.utils.ObjectReader;

/**
 * How long a worker that is shutting down may wait. Storm ends its tasks one after another, so they
 * share it.
 */
public final class ShutdownDeadline {
  /** A {@code LocalCluster} never kills a worker. */
  private static final int LOCAL_SECONDS = 30;

  private final long nanos;
  private boolean begun;
  private long endNanos;

  ShutdownDeadline(Map<String, Object> conf) {
    int killedAfter =
        ObjectReader.getInt(conf.get(Config.SUPERVISOR_WORKER_SHUTDOWN_SLEEP_SECS), 3);
    // The last third is for the bolts' own cleanup.
    nanos =
        ConfigUtils.isLocalMode(conf)
            ? TimeUnit.SECONDS.toNanos(LOCAL_SECONDS)
            : TimeUnit.SECONDS.toNanos(killedAfter) * 2 / 3;
  }

  /** What is left of it, which may be less than nothing. It begins with the first call. */
  public synchronized long leftNanos() {
    if (!begun) {
      begun = true;
      endNanos = System.nanoTime() + nanos;
    }
    return endNanos - System.nanoTime();
  }
}
