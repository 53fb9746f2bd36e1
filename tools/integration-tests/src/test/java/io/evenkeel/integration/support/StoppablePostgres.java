package io.evenkeel.integration.support;

import io.evenkeel.bridge.postgres.LocalPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/** A PostgreSQL server that can be stopped, and started again with its data and port. */
public final class StoppablePostgres implements AutoCloseable {
  public static final String PASSWORD = "a-database-password";

  private final LocalPostgres server;

  public StoppablePostgres() throws IOException {
    server = new LocalPostgres(FreePorts.one());
  }

  /** With a password, which the server does not need, so that tests can see it kept secret. */
  public String url() {
    return server.url() + "&password=" + PASSWORD;
  }

  public void start() throws IOException {
    server.start();
  }

  public void execute(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url());
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  public void dropConnections() throws SQLException {
    execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'postgres' AND pid"
            + " <> pg_backend_pid()");
  }

  public void stop() throws IOException {
    server.stop();
  }

  @Override
  public void close() {
    server.close();
  }
}
