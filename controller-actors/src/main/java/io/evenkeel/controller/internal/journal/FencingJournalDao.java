package io.evenkeel.controller.internal.journal;

import akka.persistence.jdbc.config.JournalConfig;
import akka.persistence.jdbc.journal.dao.DefaultJournalDao;
import akka.serialization.Serialization;
import akka.stream.Materializer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import scala.concurrent.ExecutionContext;
import scala.concurrent.Future;
import scala.runtime.BoxedUnit;
import slick.jdbc.JdbcBackend;
import slick.jdbc.JdbcProfile;

/**
 * The JDBC journal, except that pruning spares the starts of recent terms. A deposed coordinator
 * writes next at just the number where its successor started; with that row gone, it would succeed.
 */
public final class FencingJournalDao extends DefaultJournalDao {
  private static final int STARTS_KEPT = 100;
  private static final String PRUNE =
      """
      DELETE FROM evenkeel_journal
      WHERE persistence_id = ? AND sequence_number <= ? AND sequence_number NOT IN (
        SELECT sequence_number FROM evenkeel_journal
        WHERE persistence_id = ? AND event_ser_manifest = ?
        ORDER BY sequence_number DESC LIMIT ?)""";

  public FencingJournalDao(
      JdbcBackend.DatabaseDef database,
      JdbcProfile profile,
      JournalConfig config,
      Serialization serialization,
      ExecutionContext context,
      Materializer materializer) {
    super(database, profile, config, serialization, context, materializer);
  }

  /**
   * Coordinators prune only behind a snapshot, so the newest row, which numbers the next, stays.
   */
  @Override
  public Future<BoxedUnit> delete(String persistenceId, long upTo) {
    return db().io(() -> prune(persistenceId, upTo));
  }

  private BoxedUnit prune(String persistenceId, long upTo) {
    try (Connection connection = db().source().createConnection();
        PreparedStatement statement = connection.prepareStatement(PRUNE)) {
      statement.setString(1, persistenceId);
      statement.setLong(2, upTo);
      statement.setString(3, persistenceId);
      statement.setString(4, JournalSerializer.START);
      statement.setInt(5, STARTS_KEPT);
      statement.executeUpdate();
      return BoxedUnit.UNIT;
    } catch (SQLException e) {
      throw new IllegalStateException("cannot prune the journal of " + persistenceId, e);
    }
  }
}
