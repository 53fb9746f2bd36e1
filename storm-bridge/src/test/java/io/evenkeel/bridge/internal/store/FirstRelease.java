package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.number;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;

/**
 * A one-task topology of the release with format 1: it asks the database what that release asks.
 */
record FirstRelease(ConnectionPool connections, String topology, String run, long submitted) {
  /** Answers whether it has got the lease. */
  boolean claim() throws StoreException {
    return connections.transact(
        connection -> {
          if (number(connection, "SELECT MAX(format) FROM evenkeel_state_format").orElseThrow()
              > 1) {
            return false;
          } else if (StoreCatalog.find(connection, topology, "count").isEmpty()) {
            update(
                connection,
                "INSERT INTO evenkeel_operator (topology, operator, run, submitted)"
                    + " VALUES (?, 'count', '', 0)",
                topology);
          }
          long id = id(connection);
          String enter =
              "UPDATE evenkeel_operator SET run = ?, submitted = ?"
                  + " WHERE id = ? AND (run = ? OR submitted <= ?)";
          if (update(connection, enter, run, submitted, id, run, submitted) == 0) {
            return false;
          }
          update(connection, "DELETE FROM evenkeel_lease WHERE operator_id = ?", id);
          return update(connection, "INSERT INTO evenkeel_lease VALUES (?, 0, ?, 0)", id, submitted)
              > 0;
        });
  }

  /** Adds rows of new keys. Answers whether it still had the lease. */
  boolean write(List<StoredKey> rows) throws StoreException {
    return connections.transact(
        connection -> {
          long id = id(connection);
          String check =
              "UPDATE evenkeel_lease SET shipping = 0 WHERE operator_id = ? AND holder = ?";
          if (update(connection, check, id, submitted) == 0) {
            return false;
          }
          try (PreparedStatement insert =
              connection.prepareStatement("INSERT INTO evenkeel_state VALUES (?, ?, ?, ?, ?)")) {
            for (StoredKey row : rows) {
              byte[] key = row.key().toBytes();
              ConnectionPool.bind(insert, id, row.key().bucket(), digest(key), key, row.value());
              insert.addBatch();
            }
            insert.executeBatch();
          }
          return true;
        });
  }

  long rowCount() throws StoreException {
    return connections.transact(
        connection ->
            number(
                    connection,
                    "SELECT COUNT(*) FROM evenkeel_state WHERE operator_id = ?",
                    id(connection))
                .orElseThrow());
  }

  long id(Connection connection) throws SQLException {
    return StoreCatalog.find(connection, topology, "count").orElseThrow();
  }

  /** Makes the tables, by a sample that this release left. */
  static void loadSample(ConnectionPool connections, String resource) throws Exception {
    try (InputStream in = FirstRelease.class.getResourceAsStream(resource)) {
      String script = new String(in.readAllBytes(), UTF_8);
      connections.transact(
          connection -> {
            ConnectionPool.execute(connection, List.of(script.split(";\n+(?=[A-Z])")));
            return script;
          });
    }
  }

  private static byte[] digest(byte[] key) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(key);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}
