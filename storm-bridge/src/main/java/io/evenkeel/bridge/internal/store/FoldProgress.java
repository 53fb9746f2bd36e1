package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.store.StoreException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * An operator's latest fold: which of the log's rows it takes, and the bucket up to which their
 * changes are in the layers too. Every transaction that changes layers saves it.
 */
final class FoldProgress {
  private static final String OF_OPERATOR = " WHERE operator_id = ?";

  private final long operator;
  private final Set<Long> rows = new HashSet<>();
  private final BucketSizes sizes;
  private long step;
  private int nextBucket;

  private FoldProgress(long operator, ResultSet row) throws SQLException {
    this.operator = operator;
    this.step = row.getLong("step");
    this.nextBucket = row.getInt("next_bucket");
    this.sizes = new BucketSizes(row.getBytes("sizes"));
    for (ByteSource ids = new ByteSource(row.getBytes("log_ids")); ids.hasMore(); ) {
      rows.add(ids.readLong());
    }
  }

  static void create(Connection connection, long operator) throws SQLException {
    update(
        connection,
        "INSERT INTO evenkeel_fold (operator_id, step, next_bucket, log_ids, sizes)"
            + " VALUES (?, 0, 0, ?, ?)",
        operator,
        new byte[0],
        new byte[0]);
  }

  /** Until the transaction ends, no other can {@link #save}. */
  static FoldProgress lock(Connection connection, long operator)
      throws SQLException, StoreException {
    update(connection, "UPDATE evenkeel_fold SET step = step" + OF_OPERATOR, operator);
    return read(connection, operator);
  }

  static FoldProgress read(Connection connection, long operator)
      throws SQLException, StoreException {
    try (PreparedStatement query =
            prepare(connection, "SELECT * FROM evenkeel_fold" + OF_OPERATOR, operator);
        ResultSet row = query.executeQuery()) {
      if (!row.next()) {
        throw StoreException.Refused.deleted();
      }
      return new FoldProgress(operator, row);
    }
  }

  /** How many times it has been saved, which orders a bucket's layers. */
  long step() {
    return step;
  }

  Set<Long> rows() {
    return Set.copyOf(rows);
  }

  BucketSizes sizes() {
    return sizes;
  }

  int nextBucket() {
    return nextBucket;
  }

  /** The buckets whose changes in this row of the log are in no layer. */
  IntPredicate unfolded(long row) {
    int first = rows.contains(row) ? nextBucket : 0;
    return bucket -> bucket >= first;
  }

  void begin(Set<Long> taken) {
    rows.clear();
    rows.addAll(taken);
    nextBucket = 0;
  }

  void advance() {
    nextBucket++;
  }

  /** Answers false, and saves nothing, if another has saved since this was read. */
  boolean save(Connection connection) throws SQLException {
    ByteSink ids = new ByteSink();
    rows.forEach(ids::writeLong);
    String sql =
        "UPDATE evenkeel_fold SET step = step + 1, next_bucket = ?, log_ids = ?, sizes = ?"
            + OF_OPERATOR
            + " AND step = ?";
    return update(connection, sql, nextBucket, ids.toBytes(), sizes.toBytes(), operator, step++)
        > 0;
  }
}
