package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.number;
import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A whole store, seen from outside its topologies. It takes no lease and creates no table. */
public final class StoreCatalog implements AutoCloseable {
  public static final Set<Integer> ALL_BUCKETS =
      IntStream.range(0, Buckets.COUNT).boxed().collect(Collectors.toUnmodifiableSet());

  private final SqlDialect dialect;
  private final ConnectionPool connections;

  public enum Activity {
    RUNNING,
    ENDED,
    /** Workers that write format 1 send no heartbeat, and some are connected to the database. */
    UNKNOWN
  }

  /**
   * One operator that has state here.
   *
   * @param submitted when its latest topology was
   */
  public record OperatorEntry(
      String topology, String operator, long format, Instant submitted, Activity activity) {}

  /**
   * @throws IllegalStateException if the driver or the password is missing
   */
  public StoreCatalog(JdbcAddress address) {
    this.dialect = address.dialect();
    this.connections = new ConnectionPool(address);
  }

  public List<OperatorEntry> operators() throws StoreException {
    return connections.snapshot(connection -> List.copyOf(operators(connection).values()));
  }

  /** Reads the operator's rows in these buckets as of one moment, and holds few in memory. */
  public void scan(
      String topology, String operator, Set<Integer> buckets, Consumer<StoredKey> reader)
      throws StoreException {
    connections.snapshot(
        connection -> {
          int tables = StoreSchema.format(connection);
          OptionalLong id =
              tables == 0 ? OptionalLong.empty() : find(connection, topology, operator);
          if (id.isPresent() && tables == 1) {
            for (int bucket : buckets) {
              new FirstFormatRows(connection, id.getAsLong()).read(bucket).forEach(reader);
            }
          } else if (id.isPresent()) {
            StoreSchema.check(new TaskLeases(connection, id.getAsLong()).format());
            RowReader.read(connection, id.getAsLong(), buckets, reader);
          }
          return id;
        });
  }

  /**
   * Deletes the state of all the topology's operators, or of none.
   *
   * @param unknownHasEnded whether the caller knows that an {@link Activity#UNKNOWN} one has ended
   * @return the operators that it had
   * @throws StoreException.Refused if it may be running
   */
  public List<OperatorEntry> delete(String topology, boolean unknownHasEnded)
      throws StoreException {
    return connections.transact(
        connection -> {
          int tables = StoreSchema.format(connection);
          Set<Long> locked = new HashSet<>();
          for (long id : operatorsOf(connection, topology).keySet()) {
            new TaskLeases(connection, id).lockOperator();
            locked.add(id);
          }
          // Read again, now that no task can start.
          Map<Long, OperatorEntry> doomed = operatorsOf(connection, topology);
          for (OperatorEntry entry : doomed.values()) {
            checkEnded(entry, unknownHasEnded);
          }
          doomed.keySet().retainAll(locked);
          for (long id : doomed.keySet()) {
            erase(connection, id, tables);
          }
          return List.copyOf(doomed.values());
        });
  }

  @Override
  public void close() {
    connections.close();
  }

  static OptionalLong find(Connection connection, String topology, String operator)
      throws SQLException {
    return number(
        connection,
        "SELECT id FROM evenkeel_operator WHERE topology = ? AND operator = ?",
        topology,
        operator);
  }

  private static void checkEnded(OperatorEntry entry, boolean unknownHasEnded)
      throws StoreException {
    StoreSchema.check(entry.format());
    if (entry.activity() == Activity.RUNNING) {
      throw new StoreException.Refused(
          ("'%s' is running, so kill it first. A worker that crashed counts as running"
                  + " for %d s")
              .formatted(entry.topology(), TaskLeases.SILENCE.toSeconds()));
    } else if (entry.activity() == Activity.UNKNOWN && !unknownHasEnded) {
      throw new StoreException.Refused(
          ("'%s' may be running: its release sends no heartbeat, and others are connected"
                  + " to the database. Add --force if it has ended")
              .formatted(entry.topology()));
    }
  }

  private static void erase(Connection connection, long id, int tables) throws SQLException {
    if (tables > 1) {
      // These two wait for the writes and the fold under way, whose rows are then seen.
      new TaskLeases(connection, id).voidAll();
      update(connection, "DELETE FROM evenkeel_fold WHERE operator_id = ?", id);
      new ChangeLog(connection, id).clear();
      BucketLayers.clear(connection, id);
      update(connection, "DELETE FROM evenkeel_submission WHERE operator_id = ?", id);
    }
    update(connection, "DELETE FROM evenkeel_lease WHERE operator_id = ?", id);
    update(connection, "DELETE FROM evenkeel_operator WHERE id = ?", id);
  }

  private Map<Long, OperatorEntry> operatorsOf(Connection connection, String topology)
      throws SQLException, StoreException {
    Map<Long, OperatorEntry> entries = operators(connection);
    entries.values().removeIf(entry -> !entry.topology().equals(topology));
    return entries;
  }

  private Map<Long, OperatorEntry> operators(Connection connection)
      throws SQLException, StoreException {
    Map<Long, OperatorEntry> entries = new LinkedHashMap<>();
    int tables = StoreSchema.format(connection);
    if (tables == 0) {
      return entries;
    }
    String sql =
        tables == 1
            ? "SELECT id, topology, operator, 1, submitted FROM evenkeel_operator"
            : "SELECT id, topology, operator, COALESCE(format, 1), COALESCE(s.submitted, o.submitted)"
                + " FROM evenkeel_operator o LEFT JOIN evenkeel_submission s ON operator_id = id";
    try (PreparedStatement query = prepare(connection, sql + " ORDER BY topology, operator");
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        long id = rows.getLong(1);
        long format = rows.getLong(4);
        entries.put(
            id,
            new OperatorEntry(
                rows.getString(2),
                rows.getString(3),
                format,
                Instant.ofEpochSecond(rows.getLong(5)),
                activity(connection, id, format)));
      }
    }
    return entries;
  }

  private Activity activity(Connection connection, long id, long format) throws SQLException {
    if (format > 1) {
      return new TaskLeases(connection, id).anyRunning() ? Activity.RUNNING : Activity.ENDED;
    }
    return number(connection, dialect.formatOneSessions()).orElseThrow() > 0
        ? Activity.UNKNOWN
        : Activity.ENDED;
  }
}
