package io.evenkeel.bridge.internal.topology;

import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.utils.ObjectReader;

/** The Storm settings that the protocol depends on. */
public final class StormSettings {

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

  public static long messageTimeoutMillis(Map<String, Object> conf) {
    return 1000L * ObjectReader.getInt(conf.get(Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS), 30);
  }

  public static boolean acking(Map<String, Object> conf) {
    return ObjectReader.getInt(conf.get(Config.TOPOLOGY_ACKER_EXECUTORS), 1) > 0;
  }

  /** The size of an executor's queue. */
  public static int queueSize(Map<String, Object> conf) {
    return ObjectReader.getInt(conf.get(Config.TOPOLOGY_EXECUTOR_RECEIVE_BUFFER_SIZE), 1 << 15);
  }

  /** How many tuples for other workers each thread collects before it sends them. */
  public static int transferBatch(Map<String, Object> conf) {
    return ObjectReader.getInt(conf.get(Config.TOPOLOGY_TRANSFER_BATCH_SIZE), 1);
  }
}
