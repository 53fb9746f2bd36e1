package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.number;
import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * An operator's state as format 1 has it, a row for each key, and its move into layers.
 *
 * <p>First the earlier release is {@linkplain #fence fenced}. Then whole buckets move, some in each
 * transaction. So a bucket is in one place or the other, and anyone can go on where a killed worker
 * stopped. No task writes before all have moved.
 */
record FirstFormatRows(Connection connection, long operator) {
  private static final String OF_BUCKET =
      " FROM evenkeel_state WHERE operator_id = ? AND bucket = ?";
  private static final long STEP_BYTES = 4 << 20;

  /**
   * Voids the earlier release's leases, and poses as a submission that none of its own can
   * supersede. It would else find no rows, and start from nothing.
   */
  void fence(TaskLease lease) throws SQLException, StoreException {
    if (number(connection, "SELECT submitted FROM evenkeel_operator WHERE id = ?", operator)
            .orElseThrow()
        > lease.submitted()) {
      throw StoreException.Refused.superseded();
    }
    update(connection, "DELETE FROM evenkeel_lease WHERE operator_id = ?", operator);
    update(
        connection,
        "UPDATE evenkeel_operator SET run = '', submitted = ? WHERE id = ?",
        Long.MAX_VALUE,
        operator);
  }

  boolean any() throws SQLException {
    return number(
            connection,
            "SELECT 1 FROM evenkeel_state WHERE operator_id = ?"
                + " ORDER BY operator_id, bucket LIMIT 1",
            operator)
        .isPresent();
  }

  List<StoredKey> read(int bucket) throws SQLException {
    List<StoredKey> rows = new ArrayList<>();
    try (PreparedStatement query =
            prepare(connection, "SELECT key_bytes, value_bytes" + OF_BUCKET, operator, bucket);
        ResultSet found = query.executeQuery()) {
      while (found.next()) {
        rows.add(new StoredKey(Key.fromBytes(found.getBytes(1)), found.getBytes(2)));
      }
    }
    return rows;
  }

  /** Moves some buckets from this one on, and answers the next. */
  int moveFrom(int first) throws SQLException, StoreException {
    if (!any()) {
      return Buckets.COUNT;
    }
    FoldProgress progress = FoldProgress.lock(connection, operator);
    int bucket = first;
    try (BucketLayers layers = new BucketLayers(connection, operator)) {
      for (long bytes = 0; bucket < Buckets.COUNT && bytes < STEP_BYTES; bucket++) {
        List<StoredKey> rows = read(bucket);
        if (!rows.isEmpty()) {
          byte[] layer = ChangeSet.encode(rows);
          layers.add(bucket, 0, layer);
          progress.sizes().onRewritten(bucket, layer.length, rows.size());
          update(connection, "DELETE" + OF_BUCKET, operator, bucket);
          bytes += layer.length;
        }
      }
      layers.flush();
    }
    progress.save(connection);
    return bucket;
  }
}
