package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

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

  /**
   * @param more whether later rows were left unread
   */
  record Oldest(List<Long> ids, boolean more) {}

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

  /** Reads the oldest rows, until they have this weight. */
  Oldest read(long maxWeight, Consumer<byte[]> reader) throws SQLException {
    List<Long> ids = new ArrayList<>();
    try (PreparedStatement query =
        prepare(
            connection,
            "SELECT id, changes FROM evenkeel_log WHERE operator_id = ? ORDER BY id",
            operator)) {
      query.setFetchSize(ROWS_PER_FETCH);
      try (ResultSet rows = query.executeQuery()) {
        for (long weight = 0; weight < maxWeight; ) {
          if (!rows.next()) {
            return new Oldest(ids, false);
          }
          byte[] changes = rows.getBytes(2);
          ids.add(rows.getLong(1));
          weight += weightOf(changes);
          reader.accept(changes);
        }
        return new Oldest(ids, true);
      }
    }
  }

  /** By their ids, since a row with a lower one may have committed after they were read. */
  void remove(List<Long> ids) throws SQLException {
    update(
        connection,
        "DELETE FROM evenkeel_log WHERE id = ANY(?)",
        connection.createArrayOf("bigint", ids.toArray()));
  }

  void clear() throws SQLException {
    update(connection, "DELETE FROM evenkeel_log WHERE operator_id = ?", operator);
  }
}
