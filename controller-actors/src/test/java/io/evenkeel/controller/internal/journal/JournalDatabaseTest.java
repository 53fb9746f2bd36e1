package io.evenkeel.controller.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalDatabaseTest {
  @TempDir Path folder;

  /** A copy of the open file is what kill -9 would leave. */
  @Test
  void eachCommitIsInTheFileAtOnceAlsoWhenItsSpaceIsReused() throws Exception {
    try (Connection live = JournalDatabase.inFolder(folder).open();
        Statement statement = live.createStatement()) {
      statement.execute("SET RETENTION_TIME 1");
      statement.execute("CREATE TABLE rows_written (filler VARCHAR)");
      for (int written = 1; written <= 30; written++) {
        statement.execute("INSERT INTO rows_written VALUES (REPEAT('x', " + written * 150 + "))");
        Path crashed = Files.createDirectory(folder.resolve("crash" + written));
        Files.copy(folder.resolve("journal.mv.db"), crashed.resolve("journal.mv.db"));

        try (Connection recovered = JournalDatabase.inFolder(crashed).open();
            ResultSet count =
                recovered.createStatement().executeQuery("SELECT COUNT(*) FROM rows_written")) {
          assertThat(count.next()).isTrue();
          assertThat(count.getInt(1)).isEqualTo(written);
        }
      }
    }
  }

  @Test
  void aPasswordStaysOutOfMessages() {
    assertThat(JournalDatabase.at("jdbc:postgresql://db/x?password=secret"))
        .hasToString("jdbc:postgresql://db/x");
    assertThatThrownBy(() -> JournalDatabase.at("postgres://me:secret@db/x"))
        .hasMessageContaining("'postgres://db/x' is not a URL");
  }
}
