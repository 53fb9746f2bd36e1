package io.evenkeel.bridge.internal.topology;

import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.utils.ObjectReader;

/** The Storm settings that the protocol depends on. */
public final class StormSettings {
  private static final long MAX_KEEP_ALIVE_MILLIS = 1000;

  private StormSettings() {}

  /**
   * Refuses settings that would break a migration.
   *
   * @throws IllegalArgumentException naming the setting and the remedy
   */
  public static void check(Map<String, Object> conf) {
    int batch = ObjectReader.getInt(conf.get(Config.TOPOLOGY_PRODUCER_BATCH_SIZE), 1);
    if (batch != 1) {
      throw new IllegalArgumentException(
          Config.TOPOLOGY_PRODUCER_BATCH_SIZE
              + " is "
              + batch
              + ", but Evenkeel needs 1, Storm's default: with batches, a migration's marker can"
              + " overtake the tuples before it");
    }
  }

  /** How often to reset the timeout of tuples that wait for a migration. */
  public static long keepAliveMillis(Map<String, Object> conf) {
    long timeout = 1000L * ObjectReader.getInt(conf.get(Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS), 30);
    return Math.min(MAX_KEEP_ALIVE_MILLIS, timeout / 4);
  }

  public static boolean acking(Map<String, Object> conf) {
    return ObjectReader.getInt(conf.get(Config.TOPOLOGY_ACKER_EXECUTORS), 1) > 0;
  }

  /** The tuples that one spout task may have pending, or 0 for no limit. */
  public static int maxPending(Map<String, Object> conf) {
    return ObjectReader.getInt(conf.get(Config.TOPOLOGY_MAX_SPOUT_PENDING), 0);
  }
}
