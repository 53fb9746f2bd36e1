package io.evenkeel.bridge;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.internal.store.JdbcStoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import org.junit.jupiter.api.Test;

class PasswordFromEnvTest {
  /** A JVM cannot set its own variables, so the database's password is one that it already has. */
  private static final String VARIABLE = "PATH";

  private static final String URL = "jdbc:h2:mem:guarded;USER=storm";

  @Test
  void thePasswordOpensADatabaseThatRefusesAStoreWithoutIt() throws Exception {
    try (Connection owner = DriverManager.getConnection(URL, "storm", System.getenv(VARIABLE));
        Statement sql = owner.createStatement()) {
      assertThatThrownBy(() -> claim(StateStore.jdbc(URL)))
          .hasMessageContaining("Wrong user name or password");

      claim(StateStore.jdbc(URL).passwordFromEnv(VARIABLE));

      try (ResultSet leases = sql.executeQuery("SELECT holder FROM evenkeel_task")) {
        assertThat(leases.next()).isTrue();
      }
    }
  }

  @Test
  void aMissingVariableIsNamedByTheWorkerAndNotAtSubmission() {
    StateStore store = StateStore.jdbc(URL).passwordFromEnv("NO_SUCH_VARIABLE");

    assertThatThrownBy(() -> claim(store))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("should be in NO_SUCH_VARIABLE");
  }

  @Test
  void aStoreInMemoryHasNoPassword() {
    assertThatThrownBy(() -> StateStore.memory().passwordFromEnv(VARIABLE))
        .hasMessage("only a JDBC store has a password");
  }

  private static void claim(StateStore store) throws StoreException {
    try (JdbcStoreBackend backend =
        new JdbcStoreBackend(requireNonNull(store.database()), "t", "o")) {
      backend.claim(new TaskLease("run", 10, 0, 1), 0);
    }
  }
}
