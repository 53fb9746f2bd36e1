package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.bind;
import static io.evenkeel.bridge.internal.store.ConnectionPool.number;
import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One operator's state in PostgreSQL or H2. A write first updates its lease's row, and so holds
 * that row's lock to the end: a claim comes wholly before it or wholly after.
 */
public final class JdbcStoreBackend implements StoreBackend, AutoCloseable {
  private static final String ROWS =
      "SELECT key_bytes, value_bytes FROM evenkeel_state WHERE operator_id = ?";
  private static final String OF_KEY = " AND bucket = ? AND digest = ?";

  private final SqlDialect dialect;
  private final ConnectionPool connections;
  private final String topology;
  private final String operator;
  private @Nullable Long id;

  /**
   * Connects only when first used.
   *
   * @throws IllegalStateException if the driver or the password is missing
   */
  public JdbcStoreBackend(JdbcAddress address, String topology, String operator) {
    this.dialect = address.dialect();
    this.connections = new ConnectionPool(address);
    this.topology = topology;
    this.operator = operator;
  }

  @Override
  public void claim(TaskLease lease, long settled) throws StoreException {
    long id = id();
    connections.transact(
        connection -> {
          enter(connection, id, lease);
          String ofTask = " WHERE operator_id = ? AND task = ?";
          OptionalLong shipping =
              number(
                  connection,
                  "SELECT shipping FROM evenkeel_lease" + ofTask + " FOR UPDATE",
                  id,
                  lease.task());
          if (shipping.orElse(0) > settled) {
            throw StoreException.Refused.stale();
          }
          String sql =
              shipping.isPresent()
                  ? "UPDATE evenkeel_lease SET holder = ?" + ofTask
                  : "INSERT INTO evenkeel_lease (holder, operator_id, task, shipping)"
                      + " VALUES (?, ?, ?, 0)";
          return update(connection, sql, lease.holder(), id, lease.task());
        });
  }

  @Override
  public List<StoredKey> read(List<Integer> buckets, List<Key> keys) throws StoreException {
    long id = id();
    return connections.transact(
        connection -> {
          List<StoredKey> rows = new ArrayList<>();
          try (PreparedStatement ofBucket = prepare(connection, ROWS + " AND bucket = ?");
              PreparedStatement ofKey = prepare(connection, ROWS + OF_KEY)) {
            for (int bucket : buckets) {
              collect(rows, ofBucket, id, bucket);
            }
            for (Key key : keys) {
              collect(rows, ofKey, id, key.bucket(), digest(key.toBytes()));
            }
          }
          return rows;
        });
  }

  @Override
  public void write(TaskLease lease, long shipping, List<StoredKey> rows) throws StoreException {
    long id = id();
    connections.transact(
        connection -> {
          String check =
              "UPDATE evenkeel_lease SET shipping = GREATEST(shipping, ?)"
                  + " WHERE operator_id = ? AND task = ? AND holder = ?";
          if (update(connection, check, shipping, id, lease.task(), lease.holder()) == 0) {
            throw StoreException.Refused.leaseTaken();
          }
          change(connection, id, rows);
          return rows;
        });
  }

  @Override
  public void close() {
    connections.close();
  }

  private synchronized long id() throws StoreException {
    if (id == null) {
      id = connections.transact(this::register);
    }
    return id;
  }

  private long register(Connection connection) throws SQLException, StoreException {
    StoreSchema.prepare(connection, dialect);
    String find = "SELECT id FROM evenkeel_operator WHERE topology = ? AND operator = ?";
    if (number(connection, find, topology, operator).isEmpty()) {
      update(
          connection,
          "INSERT INTO evenkeel_operator (topology, operator, run, submitted) VALUES (?, ?, '', 0)",
          topology,
          operator);
    }
    return number(connection, find, topology, operator).orElseThrow();
  }

  /** Makes the lease's submission the operator's current one, and locks out other claims. */
  private static void enter(Connection connection, long id, TaskLease lease)
      throws SQLException, StoreException {
    String ofOperator = " FROM evenkeel_operator WHERE id = ?";
    // An update, since PostgreSQL's FOR UPDATE would also wait for each writer's foreign key.
    if (update(connection, "UPDATE evenkeel_operator SET run = run WHERE id = ?", id) == 0) {
      throw new StoreException.Refused("the operator's state was deleted");
    } else if (number(connection, "SELECT 1" + ofOperator + " AND run = ?", id, lease.run())
        .isPresent()) {
      return;
    } else if (number(connection, "SELECT submitted" + ofOperator, id).orElseThrow()
        > lease.submitted()) {
      throw StoreException.Refused.superseded();
    }
    update(connection, "DELETE FROM evenkeel_lease WHERE operator_id = ?", id);
    update(
        connection,
        "UPDATE evenkeel_operator SET run = ?, submitted = ? WHERE id = ?",
        lease.run(),
        lease.submitted(),
        id);
  }

  private void change(Connection connection, long id, List<StoredKey> rows) throws SQLException {
    try (PreparedStatement upsert = prepare(connection, dialect.upsert());
        PreparedStatement delete =
            prepare(connection, "DELETE FROM evenkeel_state WHERE operator_id = ?" + OF_KEY)) {
      for (StoredKey row : rows) {
        byte[] key = row.key().toBytes();
        byte[] value = row.value();
        if (value == null) {
          bind(delete, id, row.key().bucket(), digest(key));
          delete.addBatch();
        } else {
          bind(upsert, id, row.key().bucket(), digest(key), key, value);
          upsert.addBatch();
        }
      }
      upsert.executeBatch();
      delete.executeBatch();
    }
  }

  private static void collect(List<StoredKey> rows, PreparedStatement query, Object... values)
      throws SQLException {
    bind(query, values);
    try (ResultSet found = query.executeQuery()) {
      while (found.next()) {
        rows.add(new StoredKey(Key.fromBytes(found.getBytes(1)), found.getBytes(2)));
      }
    }
  }

  private static byte[] digest(byte[] key) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(key);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JVM has SHA-256", e);
    }
  }
}
