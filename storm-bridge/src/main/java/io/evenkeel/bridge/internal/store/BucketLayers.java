package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.bind;
import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;

/**
 * An operator's older changes, by bucket. Each fold of the log adds a layer to the buckets that it
 * changes, and now and then a bucket's layers are rewritten as one. Writes take effect at {@link
 * #flush}.
 */
final class BucketLayers implements AutoCloseable {
  private static final String OF_BUCKET =
      " FROM evenkeel_layer WHERE operator_id = ? AND bucket = ?";

  private final long operator;
  private final PreparedStatement select;
  private final PreparedStatement delete;
  private final PreparedStatement insert;

  BucketLayers(Connection connection, long operator) throws SQLException {
    this.operator = operator;
    this.select =
        prepare(connection, "SELECT changes" + OF_BUCKET + " ORDER BY operator_id, bucket, step");
    this.delete = prepare(connection, "DELETE" + OF_BUCKET);
    this.insert =
        prepare(
            connection,
            "INSERT INTO evenkeel_layer (operator_id, bucket, step, changes) VALUES (?, ?, ?, ?)");
  }

  static void clear(Connection connection, long operator) throws SQLException {
    update(connection, "DELETE FROM evenkeel_layer WHERE operator_id = ?", operator);
  }

  ChangeSet readInto(ChangeSet changes) throws SQLException {
    bind(select, operator, changes.bucket());
    try (ResultSet layers = select.executeQuery()) {
      while (layers.next()) {
        changes.add(layers.getBytes(1));
      }
    }
    return changes;
  }

  void add(int bucket, long step, byte[] changes) throws SQLException {
    bind(insert, operator, bucket, step, changes);
    insert.addBatch();
  }

  void replace(int bucket, long step, byte[] changes) throws SQLException {
    bind(delete, operator, bucket);
    delete.addBatch();
    if (changes.length > 0) {
      add(bucket, step, changes);
    }
  }

  void flush() throws SQLException {
    delete.executeBatch();
    insert.executeBatch();
  }

  @Override
  public void close() throws SQLException {
    select.close();
    delete.close();
    insert.close();
  }
}
