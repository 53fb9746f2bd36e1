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
    SortedChanges latest = new SortedChanges();

    try (BucketLayers layers = new BucketLayers(connection, operator)) {
      // An operator that still has format 1 has no log, and no fold.
      if (new TaskLeases(connection, operator).format() > 1) {
        FoldProgress progress = FoldProgress.read(connection, operator);
        new ChangeLog(connection, operator)
            .readOldest(
                Long.MAX_VALUE,
                (id, changes) -> latest.add(changes, progress.unfolded(id).and(buckets::contains)));
      }
      for (int bucket : buckets) {
        ChangeSet all = new ChangeSet(bucket);
        if (anyOld) {
          all.add(ChangeSet.encode(old.read(bucket)));
        }
        layers.readInto(all).add(latest.take(bucket)).forEachRow(reader);
      }
    } catch (IllegalArgumentException e) {
      throw new StoreException.Refused("its rows are damaged: " + e.getMessage());
    }
  }
}
