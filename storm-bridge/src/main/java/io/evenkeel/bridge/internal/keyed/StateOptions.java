package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.once.IdOptions;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an operator's state is, how long it is kept, and where.
 *
 * @param window in intervals; 0 for none
 * @param expiryMillis how long a key may be idle; 0 for ever
 * @param database null to keep state in memory alone
 * @param keyedFields the fields of an ordinary bolt that hold its state; null if none were named
 * @param shards 0 to keep state for each key
 */
public record StateOptions(
    int window,
    long expiryMillis,
    @Nullable JdbcAddress database,
    @Nullable List<String> keyedFields,
    int shards,
    IdOptions ids)
    implements Serializable {
  public static final StateOptions DEFAULTS = new StateOptions(0, 0, null, null, 0, IdOptions.NONE);

  public StateOptions withWindow(int intervals) {
    return new StateOptions(intervals, expiryMillis, database, keyedFields, shards, ids);
  }

  public StateOptions withExpiry(long millis) {
    return new StateOptions(window, millis, database, keyedFields, shards, ids);
  }

  public StateOptions withDatabase(@Nullable JdbcAddress address) {
    return new StateOptions(window, expiryMillis, address, keyedFields, shards, ids);
  }

  public StateOptions withKeyedFields(List<String> names) {
    return new StateOptions(window, expiryMillis, database, names, shards, ids);
  }

  public StateOptions withShards(int count) {
    return new StateOptions(window, expiryMillis, database, keyedFields, count, ids);
  }

  public StateOptions withIds(IdOptions changed) {
    return new StateOptions(window, expiryMillis, database, keyedFields, shards, changed);
  }
}
