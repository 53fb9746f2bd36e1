package io.evenkeel.controller.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.journal.JournalCatalog;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * On the released journal, which has one operator with snapshots, and no note of when it was heard.
 */
class JournalRetentionTest {
  private static final OperatorId ID = new OperatorId("topology", "operator", "run");
  private static final Duration KEEP = Duration.ofMinutes(30);

  @TempDir Path folder;

  /** Long after the sample's last write. */
  private long now = Instant.parse("2100-01-01T00:00:00Z").toEpochMilli();

  private Connection database;
  private JournalRetention retention;

  @BeforeEach
  void open() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/journal-format-1.mv.db.gz")) {
      Files.copy(new GZIPInputStream(in), folder.resolve("journal.mv.db"));
    }
    database = JournalDatabase.inFolder(folder).open();
    retention =
        new JournalRetention(new JournalCatalog(JournalDatabase.inFolder(folder)), KEEP, () -> now);
  }

  @AfterEach
  void close() throws SQLException {
    retention.close();
    database.close();
  }

  @Test
  void aJournalStaysForTheWholeTimeFromItsFirstSweepAndThenLeavesEveryTable() throws SQLException {
    minutes(1, false);
    JournalRetention.Kept kept = retention.contents().get(0);
    assertThat(kept.id()).isEqualTo(ID);
    assertThat(kept.events()).isEqualTo(rows("evenkeel_journal")).isPositive();
    assertThat(kept.snapshots()).isEqualTo(rows("evenkeel_snapshot")).isPositive();
    assertThat(kept.leavesMillis()).isEqualTo(now + KEEP.toMillis());

    minutes(30, false);
    assertThat(retention.contents()).containsExactly(kept);

    minutes(1, false);
    assertThat(rows("evenkeel_journal") + rows("evenkeel_snapshot") + rows("evenkeel_heard"))
        .isZero();
  }

  @Test
  void anOperatorThatIsHeardStaysThoughItWritesNothing() throws SQLException {
    minutes(70, true);
    assertThat(retention.contents()).singleElement().matches(kept -> kept.leavesMillis() == null);

    minutes(30, false);
    assertThat(retention.contents()).hasSize(1);
    minutes(1, false);
    assertThat(retention.contents()).isEmpty();
  }

  @Test
  void afterALongOutageOfTheDatabaseWorkersHaveTimeToComeBack() throws SQLException {
    minutes(15, true);
    execute("ALTER TABLE evenkeel_heard RENAME TO away");
    minutes(40, false);
    execute("ALTER TABLE away RENAME TO evenkeel_heard");

    minutes(10, false);
    assertThat(retention.contents()).hasSize(1);
    minutes(1, false);
    assertThat(retention.contents()).isEmpty();
  }

  @Test
  void aNodeThatDoesNotLeadOrHasOnlyJustBegunToDeletesNothing() throws SQLException {
    minutes(15, true);
    now += Duration.ofDays(1).toMillis();
    retention.sweep(false);
    minutes(10, false);

    assertThat(retention.contents()).hasSize(1);
  }

  @Test
  void aJournalThatHasLostItsStartIsListedWithoutANameAndLeavesToo() throws SQLException {
    execute("DELETE FROM evenkeel_journal WHERE event_ser_manifest = 'start'");

    assertThat(retention.contents())
        .singleElement()
        .matches(kept -> kept.id() == null && kept.address().equals(ID.address()));
    minutes(32, false);
    assertThat(retention.contents()).isEmpty();
  }

  private void minutes(int count, boolean heard) {
    for (int minute = 0; minute < count; minute++) {
      now += Duration.ofMinutes(1).toMillis();
      if (heard) {
        retention.onHeard(ID);
      }
      retention.sweep(true);
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.execute(sql);
    }
  }

  private long rows(String table) throws SQLException {
    try (Statement statement = database.createStatement();
        ResultSet count = statement.executeQuery("SELECT COUNT(*) FROM " + table)) {
      assertThat(count.next()).isTrue();
      return count.getLong(1);
    }
  }
}
