package io.evenkeel.controller.internal.journal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.controller.internal.NodeStartException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Properties;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where the journal lives: H2 for one node, PostgreSQL for several. */
public final class JournalDatabase {
  private static final String H2 = "jdbc:h2:";
  private static final String POSTGRES = "jdbc:postgresql:";
  private static final int H2_IN_USE = 90020;

  /** Any number that other users of the database are unlikely to lock. */
  static final long SCHEMA_LOCK = 0x6576656e6b65656cL;

  private final String url;
  private final String name;

  /** H2's own file, which it changes on being opened unless told to only read. */
  private final @Nullable Path file;

  private JournalDatabase(String url, String name, @Nullable Path file) {
    this.url = url;
    this.name = name;
    this.file = file;
  }

  /** Gone when the node stops. */
  public static JournalDatabase inMemory() {
    return at(H2 + "mem:" + UUID.randomUUID());
  }

  /** An H2 file in this folder. */
  public static JournalDatabase inFolder(Path folder) {
    if (folder.toAbsolutePath().toString().contains(";")) {
      throw new IllegalArgumentException("H2 cannot use a folder with ';' in its path: " + folder);
    } else if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new IllegalArgumentException(folder + " is not a folder");
    }
    return at(H2 + "file:" + folder.toAbsolutePath().resolve("journal"));
  }

  /**
   * The database at a JDBC URL.
   *
   * @throws IllegalArgumentException if it is neither PostgreSQL nor H2
   */
  public static JournalDatabase at(String url) {
    // What follows ? or ;, or stands before @, may be a password.
    String name = url.split("[?;]", 2)[0].replaceFirst("//.*@", "//");
    if (url.startsWith(POSTGRES)) {
      return new JournalDatabase(url, name, null);
    } else if (!url.startsWith(H2)) {
      throw new IllegalArgumentException(
          "'" + name + "' is not a URL such as jdbc:postgresql://host/database?user=name");
    }
    // By default H2 writes a commit out half a second later, and kill -9 would lose it. Its
    // compaction on closing is off, as it has been seen to lose data; the file reuses its space.
    String settings =
        ";DATABASE_TO_UPPER=false;WRITE_DELAY=0;MAX_COMPACT_TIME=0;DB_CLOSE_ON_EXIT=FALSE";
    String path = name.substring(H2.length()).replaceFirst("^file:", "");
    return new JournalDatabase(url + settings, name, Path.of(path + ".mv.db"));
  }

  /** Whether it outlasts its node. */
  public boolean durable() {
    return !url.startsWith(H2 + "mem:");
  }

  /** Whether several nodes can share it. */
  public boolean shared() {
    return url.startsWith(POSTGRES);
  }

  /**
   * Creates the schema if there is none.
   *
   * @return a connection to keep until the node has stopped, since H2 closes with its last one
   * @throws NodeStartException if it cannot be reached, or has a newer format; it is then unchanged
   */
  public Connection open() {
    try {
      if (file != null && Files.exists(file)) {
        try (Connection reading = DriverManager.getConnection(url + ";ACCESS_MODE_DATA=r")) {
          requireKnown(JournalSchema.format(reading));
        }
      }
      Connection connection = DriverManager.getConnection(url);
      try {
        prepare(connection);
        return connection;
      } catch (SQLException | RuntimeException e) {
        connection.close();
        throw e;
      }
    } catch (SQLException e) {
      String cause =
          e.getErrorCode() == H2_IN_USE
              ? "another process has it open"
              : String.valueOf(e.getMessage()).replace(url, name).lines().findFirst().orElse("");
      throw new NodeStartException("cannot open the journal at " + name + ": " + cause);
    }
  }

  /** A further connection to a database that is {@link #open}. It gives up on a silent server. */
  public Connection connect() throws SQLException {
    Properties limits = new Properties();
    if (shared()) {
      limits.setProperty("loginTimeout", "5");
      limits.setProperty("socketTimeout", "10");
    }
    return DriverManager.getConnection(url, limits);
  }

  /** The settings that point Akka's JDBC plugins here. */
  public Config config() {
    Map<String, Object> slick = new HashMap<>();
    slick.put("profile", shared() ? "slick.jdbc.PostgresProfile$" : "slick.jdbc.H2Profile$");
    slick.put("db.driver", shared() ? "org.postgresql.Driver" : "org.h2.Driver");
    slick.put("db.url", url);
    if (shared()) {
      // Or a connection to a server that has vanished would wait for ever.
      slick.put("db.properties.socketTimeout", "10");
    }
    return ConfigFactory.parseMap(slick).atPath("akka-persistence-jdbc.shared-databases.slick");
  }

  private void prepare(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    if (shared()) {
      // A cluster's nodes start together.
      try (Statement statement = connection.createStatement()) {
        statement.execute("SELECT pg_advisory_xact_lock(" + SCHEMA_LOCK + ")");
      }
    }
    OptionalInt format = JournalSchema.format(connection);
    requireKnown(format);
    if (format.isEmpty()) {
      JournalSchema.create(connection);
    }
    JournalSchema.complete(connection);
    connection.setAutoCommit(true);
  }

  private void requireKnown(OptionalInt format) {
    if (format.orElse(0) > JournalSchema.FORMAT) {
      throw new NodeStartException(
          "the journal at %s has format %d, but this release reads up to %d: use a newer release"
              .formatted(name, format.getAsInt(), JournalSchema.FORMAT));
    }
  }

  /** Without credentials. */
  @Override
  public String toString() {
    return name;
  }
}
