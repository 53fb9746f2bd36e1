package io.evenkeel.controller.internal.journal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The members of the one cluster that may use a PostgreSQL journal. Each renews its row, and the
 * database's own clock says who has fallen silent. For one thread at a time.
 *
 * <p>A row that is struck off stays for a week, and keeps its node out: one that wakes from a
 * freeze still takes the members for its peers.
 *
 * <p>Each change is one round trip, so a node that freezes never holds a lock.
 */
public final class MemberTable implements AutoCloseable {
  /** A member that has not renewed its row for this long is silent. */
  public static final Duration LEASE = Duration.ofSeconds(3);

  private static final String SILENT =
      "renewed < clock_timestamp() - INTERVAL '" + LEASE.toMillis() + " milliseconds'";

  /** The schema's lock plus one. */
  private static final String IN_TURN =
      "SELECT pg_advisory_xact_lock(" + (JournalDatabase.SCHEMA_LOCK + 1) + "); ";

  private final JournalDatabase database;
  private final long uid;
  private @Nullable Connection connection;

  /**
   * One start of a node.
   *
   * @param uid Akka's number for that start
   * @param node its host and HTTP port
   * @param joinable false for a node that runs without seeds
   */
  public record Row(long uid, String node, boolean joinable, boolean silent) {}

  /** The table as the node with this number uses it. */
  public MemberTable(JournalDatabase database, long uid) {
    this.database = database;
    this.uid = uid;
  }

  /** Renews this node's row, if it has one, and gives the members' rows. */
  public List<Row> renew() throws SQLException {
    // A slow disk or replica must not make a member silent, and a lost renewal is repeated.
    return change(
        "SELECT set_config('synchronous_commit', 'off', true);"
            + " UPDATE evenkeel_member SET renewed = clock_timestamp() WHERE uid = ?",
        uid);
  }

  /**
   * Adds this node if one of its peers is a member, or if all members are silent. Those are then
   * struck off, so with no peers this founds a cluster, and of several nodes that try only one can.
   *
   * @param peers the nodes with which it already is in one Akka cluster
   * @return whether it is a member now
   */
  public boolean enter(String node, boolean joinable, long[] peers) throws SQLException {
    String sql =
        IN_TURN
            + """
            DELETE FROM evenkeel_member WHERE struck AND renewed < clock_timestamp() - INTERVAL '7 days';
            UPDATE evenkeel_member SET struck = TRUE WHERE uid <> ALL (?) AND %1$s
              AND NOT EXISTS (SELECT FROM evenkeel_member WHERE uid = ? OR NOT (struck OR %1$s));
            INSERT INTO evenkeel_member SELECT ?, ?, ?, clock_timestamp(), FALSE
              WHERE NOT EXISTS (SELECT FROM evenkeel_member WHERE NOT struck)
                OR EXISTS (SELECT FROM evenkeel_member WHERE uid = ANY (?) AND NOT struck)
              ON CONFLICT DO NOTHING\
            """
                .formatted(SILENT);
    return change(sql, peers, uid, uid, node, joinable, peers).stream()
        .anyMatch(row -> row.uid() == uid);
  }

  /** Strikes others off, unless this node has been. Of two that strike each other, one stays. */
  public void strike(long[] others) throws SQLException {
    change(
        IN_TURN
            + "UPDATE evenkeel_member SET struck = TRUE WHERE uid = ANY (?)"
            + " AND EXISTS (SELECT FROM evenkeel_member WHERE uid = ? AND NOT struck)",
        others,
        uid);
  }

  /** For a node that is in no cluster. It may enter again, even if it was struck off. */
  public void leave() throws SQLException {
    change("DELETE FROM evenkeel_member WHERE uid = ?", uid);
  }

  @Override
  public void close() throws SQLException {
    Connection open = connection;
    connection = null;
    if (open != null) {
      open.close();
    }
  }

  /** The driver runs the statements of one string in one transaction. Gives the rows after them. */
  private List<Row> change(String sql, Object... values) throws SQLException {
    if (connection == null) {
      connection = database.connect();
    }
    String read =
        "; SELECT uid, node, joinable, "
            + SILENT
            + " FROM evenkeel_member WHERE NOT struck ORDER BY node";
    try (PreparedStatement statement = connection.prepareStatement(sql + read)) {
      for (int at = 0; at < values.length; at++) {
        statement.setObject(at + 1, values[at]);
      }
      List<Row> last = List.of();
      for (boolean rows = statement.execute();
          rows || statement.getUpdateCount() >= 0;
          rows = statement.getMoreResults()) {
        if (rows && statement.getResultSet().getMetaData().getColumnCount() > 1) {
          last = rows(statement.getResultSet());
        }
      }
      return last;
    } catch (SQLException e) {
      close();
      throw e;
    }
  }

  private static List<Row> rows(ResultSet result) throws SQLException {
    List<Row> rows = new ArrayList<>();
    while (result.next()) {
      rows.add(
          new Row(
              result.getLong(1), result.getString(2), result.getBoolean(3), result.getBoolean(4)));
    }
    return rows;
  }
}
