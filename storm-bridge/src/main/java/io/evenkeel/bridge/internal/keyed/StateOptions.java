package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.FieldMerge;
import io.evenkeel.bridge.internal.once.IdOptions;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an operator's state is, how long it is kept, and where.
 *
 * @param window in intervals; 0 for none
 * @param expiryMillis how long a key may be idle; 0 for ever
 * @param database null to keep state in memory alone
 * @param keyedFields the fields of an ordinary bolt that hold its state; null if none were named
 * @param shards 0 to keep state for each key
 * @param merges by keyed field; none for a bolt whose keys stay whole
 */
public record StateOptions(
    int window,
    long expiryMillis,
    @Nullable JdbcAddress database,
    @Nullable List<String> keyedFields,
    int shards,
    IdOptions ids,
    Map<String, FieldMerge<?>> merges)
    implements Serializable {
  public static final StateOptions DEFAULTS =
      new StateOptions(0, 0, null, null, 0, IdOptions.NONE, Map.of());

  public StateOptions withWindow(int intervals) {
    return new StateOptions(intervals, expiryMillis, database, keyedFields, shards, ids, merges);
  }

  public StateOptions withExpiry(long millis) {
    return new StateOptions(window, millis, database, keyedFields, shards, ids, merges);
  }

  public StateOptions withDatabase(@Nullable JdbcAddress address) {
    return new StateOptions(window, expiryMillis, address, keyedFields, shards, ids, merges);
  }

  public StateOptions withKeyedFields(List<String> names) {
    return new StateOptions(window, expiryMillis, database, names, shards, ids, merges);
  }

  public StateOptions withShards(int count) {
    return new StateOptions(window, expiryMillis, database, keyedFields, count, ids, merges);
  }

  public StateOptions withIds(IdOptions changed) {
    return new StateOptions(window, expiryMillis, database, keyedFields, shards, changed, merges);
  }

  public StateOptions withMerge(String field, FieldMerge<?> merge) {
    Map<String, FieldMerge<?>> more = new HashMap<>(merges);
    more.put(field, merge);
    return new StateOptions(
        window, expiryMillis, database, keyedFields, shards, ids, Map.copyOf(more));
  }
}
