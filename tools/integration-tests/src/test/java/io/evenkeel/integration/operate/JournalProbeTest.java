package io.evenkeel.integration.operate;

import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.integration.support.StoppablePostgres;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A database that is there, but of no use. {@link DashboardTest} stops one. */
class JournalProbeTest {
  private static final String DROP_OTHERS =
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'postgres' AND pid <> pg_backend_pid()";

  @Test
  void aLockedOrReadOnlyJournalIsAnOutageAndADroppedConnectionIsNot(@TempDir Path folder)
      throws Exception {
    List<String> notices = new CopyOnWriteArrayList<>();
    try (StoppablePostgres postgres = new StoppablePostgres(folder);
        ControllerFixture fixture =
            new ControllerFixture(
                NodeSecurity.OPEN,
                ControllerCredentials.NONE,
                JournalDatabase.at(postgres.url()))) {
      fixture.node.journal().reportTo(notices::add);
      postgres.execute(DROP_OTHERS);
      double before = fixture.node.journal().answerSeconds();
      until("it has asked again", () -> fixture.node.journal().answerSeconds() != before);
      assertThat(notices).isEmpty();

      try (Connection admin = DriverManager.getConnection(postgres.url());
          Statement sql = admin.createStatement()) {
        admin.setAutoCommit(false);
        sql.execute("LOCK TABLE evenkeel_journal");
        until("it is noticed", () -> notices.size() == 1);
      }
      until("it is back", () -> notices.size() == 2);
      postgres.execute("ALTER DATABASE postgres SET default_transaction_read_only = on");
      postgres.execute(DROP_OTHERS);
      until("it is noticed", () -> notices.size() == 3);

      assertThat(notices)
          .satisfiesExactly(
              locked -> assertThat(locked).contains("it does not answer"),
              back -> assertThat(back).contains("is back"),
              readOnly -> assertThat(readOnly).contains("read-only"));
    }
  }
}
