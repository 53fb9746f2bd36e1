package io.evenkeel.controller.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import io.evenkeel.controller.internal.NodeStartException;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.protocol.internal.key.EnumConstant;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
  private static final String FILE = "journal.mv.db";

  /** Enough for a snapshot and events after it, and one key of each kind. */
  private static final List<Object> SAMPLE_KEYS =
      Stream.concat(
              IntStream.range(0, 55).mapToObj(n -> "key" + n),
              Stream.of(
                  42, 1.5, true, new byte[] {7}, new EnumConstant("a.B", "C"), List.of("é", 1)))
          .toList();

  @TempDir Path folder;

  /** Writes a sample of today's format, to add beside the others when the format changes. */
  public static void main(String[] args) throws IOException {
    Path data = Files.createTempDirectory("sample");
    try (ScriptedWorker worker = start(data)) {
      SAMPLE_KEYS.forEach(worker::moveAway);
      worker.stalled = true;
      worker.begin("in flight");
      worker.until(() -> worker.paused);
    }
    execute(data, "SHUTDOWN COMPACT");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(Path.of(args[0])))) {
      Files.copy(data.resolve(FILE), out);
    }
    Files.delete(data.resolve(FILE));
    Files.delete(data);
  }

  @Test
  void theSampleOfFormatOneOpensWholeAndItsOpenMigrationAborts() throws IOException {
    try (InputStream in = JournalTest.class.getResourceAsStream("/journal-format-1.mv.db.gz")) {
      Files.copy(new GZIPInputStream(in), folder.resolve(FILE));
    }

    try (ScriptedWorker worker = start(folder)) {
      assertThat(worker.routing.epoch()).isEqualTo(SAMPLE_KEYS.size());
      assertThat(worker.routing.table())
          .containsExactlyInAnyOrderElementsOf(
              SAMPLE_KEYS.stream().map(ScriptedWorker::away).toList());
      assertThat(worker.status().commits()).isEqualTo(SAMPLE_KEYS.size());
      assertThat(worker.status().lastAbort()).contains("coordinator restarted");
      worker.moveAway("one more");
    }
  }

  @Test
  void historyIsPrunedButTheStartThatFencesAPredecessorStays() throws Exception {
    int migrations = 220;
    try (ScriptedWorker worker = start(folder)) {
      IntStream.range(0, migrations).forEach(worker::moveAway);
    }

    String rows = "SELECT COUNT(*) FROM evenkeel_journal";
    assertThat(number(rows)).isLessThan(300);
    assertThat(number(rows + " WHERE sequence_number <= 100")).isEqualTo(1);
    assertThat(number(rows + " WHERE event_ser_manifest = 'start'")).isEqualTo(1);
    assertThat(number("SELECT COUNT(*) FROM evenkeel_snapshot")).isBetween(1L, 3L);
    try (ScriptedWorker worker = start(folder)) {
      assertThat(worker.routing.table()).hasSize(migrations);
    }
  }

  @Test
  void thousandsOfCommandsThatWaitForOneWriteAreAllAnswered() {
    try (ScriptedWorker worker = start(folder)) {
      assertThat(worker.moveAndAsk("key", 3000))
          .allMatch(answer -> answer.join().tasks() == ScriptedWorker.TASKS);
    }
  }

  @Test
  void aJournalWithAGapRecoversAsAnOlderOne() {
    try (ScriptedWorker worker = start(folder)) {
      List.of("a", "b", "c").forEach(worker::moveAway);
    }
    // Started and Reconciled are 1 and 2, so this is the commit of b and the intent for c.
    execute(folder, "DELETE FROM evenkeel_journal WHERE sequence_number IN (6, 7)");

    try (ScriptedWorker worker = start(folder)) {
      assertThat(worker.routing.table()).containsExactly(ScriptedWorker.away("a"));
    }
  }

  @Test
  void aNewerFormatIsRefusedAndLeftUntouched() throws IOException {
    execute(folder, "INSERT INTO evenkeel_journal_format VALUES (99)");
    byte[] before = Files.readAllBytes(folder.resolve(FILE));

    assertThatThrownBy(() -> start(folder))
        .isInstanceOf(NodeStartException.class)
        .hasMessageContainingAll("has format 99", "reads up to 1");
    assertThat(folder.resolve(FILE)).hasBinaryContent(before);
  }

  private static ScriptedWorker start(Path data) {
    NodeAddress address = NodeSettings.embedded().address();
    return new ScriptedWorker(
        ControllerNode.start(
            new NodeSettings(
                address, List.of(), JournalDatabase.inFolder(data), ConfigFactory.empty())));
  }

  private static void execute(Path data, String sql) {
    try (Connection connection = JournalDatabase.inFolder(data).open()) {
      connection.createStatement().execute(sql);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
  }

  private long number(String sql) throws SQLException {
    try (Connection connection = JournalDatabase.inFolder(folder).open();
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(sql)) {
      assertThat(row.next()).isTrue();
      return row.getLong(1);
    }
  }
}
