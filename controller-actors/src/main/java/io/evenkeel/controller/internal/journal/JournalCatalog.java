package io.evenkeel.controller.internal.journal;

import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Whose journals the database holds, and when a worker of each was last heard. */
public final class JournalCatalog {
  /** Akka puts this before an operator's address. */
  private static final String PREFIX = "coordinator|";

  private static final String ROWS =
      """
      (SELECT persistence_id, 1 AS events, 0 AS snapshots, OCTET_LENGTH(event_payload) AS bytes,
          write_timestamp AS written FROM evenkeel_journal
        UNION ALL SELECT persistence_id, 0, 1, OCTET_LENGTH(snapshot_payload), created
          FROM evenkeel_snapshot)""";

  /** The newest start, which pruning spares, names the operator. */
  private static final String LIST =
      """
      SELECT sums.persistence_id, sums.events, sums.snapshots, sums.bytes, sums.written, heard,
        (SELECT event_payload FROM evenkeel_journal own
          WHERE own.persistence_id = sums.persistence_id AND event_ser_manifest = '%s'
          ORDER BY sequence_number DESC LIMIT 1)
      FROM (SELECT persistence_id, SUM(events) AS events, SUM(snapshots) AS snapshots,
          SUM(bytes) AS bytes, MAX(written) AS written
        FROM %s both_tables GROUP BY persistence_id) sums
      LEFT JOIN evenkeel_heard ON evenkeel_heard.persistence_id = sums.persistence_id"""
          .formatted(JournalSerializer.START, ROWS);

  private static final String NOTE_NEW =
      """
      INSERT INTO evenkeel_heard SELECT persistence_id, CAST(? AS BIGINT) FROM (
        SELECT persistence_id FROM evenkeel_journal UNION SELECT persistence_id FROM evenkeel_snapshot
        EXCEPT SELECT persistence_id FROM evenkeel_heard) unheard""";

  private final JournalDatabase database;

  /**
   * One operator's journal.
   *
   * @param id null if the journal has lost the start of every term
   * @param bytes of the events and snapshots, without the database's own overhead
   * @param heardMillis null until {@link #noteHeard} has run
   */
  public record Entry(
      String address,
      @Nullable OperatorId id,
      long events,
      long snapshots,
      long bytes,
      long writtenMillis,
      @Nullable Long heardMillis) {}

  public JournalCatalog(JournalDatabase database) {
    this.database = database;
  }

  public List<Entry> entries() throws SQLException {
    List<Entry> entries = new ArrayList<>();
    try (Connection connection = database.connect();
        PreparedStatement statement = connection.prepareStatement(LIST);
        ResultSet row = statement.executeQuery()) {
      while (row.next()) {
        entries.add(
            new Entry(
                addressOf(row.getString(1)),
                operatorIn(row.getBytes(7)),
                row.getLong(2),
                row.getLong(3),
                row.getLong(4),
                row.getLong(5),
                row.getObject(6, Long.class)));
      }
    }
    return entries;
  }

  /**
   * Stores when operators were heard, by address. A journal that has no such time yet gets the
   * present one: its last write says little, as a calm operator writes nothing.
   */
  public void noteHeard(Map<String, Long> heardMillis, long nowMillis) throws SQLException {
    try (Connection connection = database.connect();
        PreparedStatement insert = connection.prepareStatement(NOTE_NEW);
        PreparedStatement update =
            connection.prepareStatement(
                "UPDATE evenkeel_heard SET heard = GREATEST(heard, ?) WHERE persistence_id = ?")) {
      connection.setAutoCommit(false);
      insert.setLong(1, nowMillis);
      insert.executeUpdate();
      for (Map.Entry<String, Long> heard : heardMillis.entrySet()) {
        update.setLong(1, heard.getValue());
        update.setString(2, PREFIX + heard.getKey());
        update.addBatch();
      }
      update.executeBatch();
      connection.commit();
    }
  }

  /** Deletes the journals that were last heard before this time, and gives their addresses. */
  public List<String> deleteUnheardSince(long millis) throws SQLException {
    List<String> ids = new ArrayList<>();
    try (Connection connection = database.connect();
        PreparedStatement ended =
            connection.prepareStatement(
                "SELECT persistence_id FROM evenkeel_heard WHERE heard < ?")) {
      ended.setLong(1, millis);
      try (ResultSet row = ended.executeQuery()) {
        while (row.next()) {
          ids.add(row.getString(1));
        }
      }
      for (String id : ids) {
        delete(connection, id);
      }
    }
    return ids.stream().map(JournalCatalog::addressOf).toList();
  }

  public void delete(OperatorId id) throws SQLException {
    try (Connection connection = database.connect()) {
      delete(connection, PREFIX + id.address());
    }
  }

  private static void delete(Connection connection, String persistenceId) throws SQLException {
    connection.setAutoCommit(false);
    for (String table : List.of("evenkeel_heard", "evenkeel_snapshot", "evenkeel_journal")) {
      try (PreparedStatement statement =
          connection.prepareStatement("DELETE FROM " + table + " WHERE persistence_id = ?")) {
        statement.setString(1, persistenceId);
        statement.executeUpdate();
      }
    }
    connection.commit();
  }

  private static String addressOf(String persistenceId) {
    return persistenceId.startsWith(PREFIX)
        ? persistenceId.substring(PREFIX.length())
        : persistenceId;
  }

  /** One damaged row must not hide the others. */
  private static @Nullable OperatorId operatorIn(byte @Nullable [] start) {
    try {
      return start != null
              && WireCodec.decode(start, JournalEvent.class) instanceof JournalEvent.Started started
          ? started.spec().id()
          : null;
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(JournalCatalog.class).warn("A term's start cannot be read", e);
      return null;
    }
  }
}
