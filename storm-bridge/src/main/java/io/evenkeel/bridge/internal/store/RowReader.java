package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Puts rows together from their buckets' layers and the log. Its transaction must be a snapshot.
 */
final class RowReader {
  private RowReader() {}

  /** Holds one bucket at a time in memory, and the log. */
  static void read(
      Connection connection, long operator, Set<Integer> buckets, Consumer<StoredKey> reader)
      throws SQLException, StoreException {
    FirstFormatRows old = new FirstFormatRows(connection, operator);
    boolean anyOld = old.any();
    ChangeSet latest = new ChangeSet();

    try (BucketLayers layers = new BucketLayers(connection, operator)) {
      new ChangeLog(connection, operator)
          .read(Long.MAX_VALUE, changes -> latest.add(changes, buckets::contains));
      for (int bucket : buckets) {
        ChangeSet all = new ChangeSet();
        if (anyOld) {
          all.add(ChangeSet.encode(old.read(bucket)));
        }
        layers.readInto(all, bucket);
        all.takeFrom(latest, bucket);
        all.rows(bucket).forEach(reader);
      }
    } catch (IllegalArgumentException e) {
      throw new StoreException.Refused("its rows are damaged: " + e.getMessage());
    }
  }
}
