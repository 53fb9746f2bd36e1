package io.evenkeel.integration.support;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/** Until it is closed, an H2 database in this JVM answers nobody else. */
public final class FrozenDatabase implements AutoCloseable {
  private final Connection connection;

  public FrozenDatabase(String url) throws SQLException {
    connection = DriverManager.getConnection(url);
    execute("SET EXCLUSIVE 1");
  }

  @Override
  public void close() throws SQLException {
    try (connection) {
      execute("SET EXCLUSIVE 0");
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
