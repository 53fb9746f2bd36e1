package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * An operator's latest changes, a row for each commit.
 *
 * <p>Rows of different workers may become visible out of the order of their ids. Those of one key
 * do not: nobody writes it before the last write of it has committed.
 */
record ChangeLog(Connection connection, long operator) {
  /** What a row costs beyond its changes, so that many small ones are folded in time too. */
  private static final int ROW_WEIGHT = 2048;

  private static final int ROWS_PER_FETCH = 16;

  static long weightOf(byte[] changes) {
    return (long) changes.length + ROW_WEIGHT;
  }

  void append(byte[] changes) throws SQLException {
    update(
        connection,
        "INSERT INTO evenkeel_log (operator_id, changes) VALUES (?, ?)",
        operator,
        changes);
  }

  /** Reads rows until they have this weight. */
  void readOldest(long maxWeight, BiConsumer<Long, byte[]> reader) throws SQLException {
    read("operator_id = ?", operator, maxWeight, reader);
  }

  /** Reads those of these rows that are still there, oldest first. */
  void read(Set<Long> ids, BiConsumer<Long, byte[]> reader) throws SQLException {
    read("id = ANY(?)", array(ids), Long.MAX_VALUE, reader);
  }

  /** By their ids, since a row with a lower one may have committed after they were read. */
  int remove(List<Long> ids) throws SQLException {
    return update(connection, "DELETE FROM evenkeel_log WHERE id = ANY(?)", array(ids));
  }

  void clear() throws SQLException {
    update(connection, "DELETE FROM evenkeel_log WHERE operator_id = ?", operator);
  }

  private void read(String condition, Object value, long maxWeight, BiConsumer<Long, byte[]> reader)
      throws SQLException {
    try (PreparedStatement query =
        prepare(
            connection,
            "SELECT id, changes FROM evenkeel_log WHERE " + condition + " ORDER BY id",
            value)) {
      query.setFetchSize(ROWS_PER_FETCH);
      try (ResultSet rows = query.executeQuery()) {
        for (long weight = 0; weight < maxWeight && rows.next(); ) {
          byte[] changes = rows.getBytes(2);
          weight += weightOf(changes);
          reader.accept(rows.getLong(1), changes);
        }
      }
    }
  }

  private Object array(Collection<Long> ids) throws SQLException {
    return connection.createArrayOf("bigint", ids.toArray());
  }
}
