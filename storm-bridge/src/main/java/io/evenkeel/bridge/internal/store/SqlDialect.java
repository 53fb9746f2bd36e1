package io.evenkeel.bridge.internal.store;

import java.sql.Connection;
import java.sql.Driver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What differs between the databases that can be a store. */
enum SqlDialect {
  POSTGRESQL("jdbc:postgresql:", "org.postgresql.Driver", "org.postgresql:postgresql") {
    /** Any number that other users of the database are unlikely to lock. */
    private static final long SCHEMA_LOCK = 0x6b65656c73746f72L;

    @Override
    Map<String, String> settings(String url) {
      // Or a call to a server that has vanished would wait for ever.
      return Map.of(
          "socketTimeout",
          "20",
          "connectTimeout",
          "5",
          "ApplicationName",
          "evenkeel-store",
          // Or a statement's first five results would come in hexadecimal.
          "prepareThreshold",
          "-1");
    }

    /** A worker that freezes inside a transaction must not lock its successor out. */
    @Override
    List<String> onConnect() {
      return List.of("SET idle_in_transaction_session_timeout = '15s'", "SET lock_timeout = '10s'");
    }

    @Override
    List<String> beforeSchema() {
      return List.of("SELECT pg_advisory_xact_lock(" + SCHEMA_LOCK + ")");
    }

    /** Its compression is slow, and would be most of a commit's cost. */
    @Override
    List<String> afterSchema() {
      return List.of(
          "ALTER TABLE evenkeel_log ALTER changes SET STORAGE EXTERNAL",
          "ALTER TABLE evenkeel_layer ALTER changes SET STORAGE EXTERNAL",
          "ALTER TABLE evenkeel_fold ALTER log_ids SET STORAGE EXTERNAL",
          "ALTER TABLE evenkeel_fold ALTER sizes SET STORAGE EXTERNAL");
    }

    @Override
    int snapshotIsolation() {
      return Connection.TRANSACTION_REPEATABLE_READ;
    }

    @Override
    String formatOneSessions() {
      return "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'evenkeel'";
    }
  },

  H2("jdbc:h2:", "org.h2.Driver", "com.h2database:h2") {
    /**
     * By default H2 writes a commit out half a second later, and kill -9 would lose it. Its
     * compaction on closing has been seen to lose data.
     */
    @Override
    Map<String, String> settings(String url) {
      Map<String, String> settings =
          new HashMap<>(
              url.startsWith("jdbc:h2:mem:")
                  ? Map.of("DB_CLOSE_DELAY", "-1")
                  : Map.of(
                      "WRITE_DELAY", "0", "MAX_COMPACT_TIME", "0", "DB_CLOSE_ON_EXIT", "FALSE"));
      settings.keySet().removeIf(url.toUpperCase(Locale.ROOT)::contains);
      return settings;
    }

    /**
     * H2 saves its maps one after another at each commit. If another transaction writes meanwhile,
     * the file can hold half of a step of it, which kill -9 would leave there.
     */
    @Override
    boolean takesTurns() {
      return true;
    }

    @Override
    int snapshotIsolation() {
      return Connection.TRANSACTION_SERIALIZABLE;
    }

    @Override
    String formatOneSessions() {
      return "SELECT COUNT(*) FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID <> SESSION_ID()";
    }
  };

  private final String prefix;
  private final String driver;
  private final String artifact;

  SqlDialect(String prefix, String driver, String artifact) {
    this.prefix = prefix;
    this.driver = driver;
    this.artifact = artifact;
  }

  static Optional<SqlDialect> of(String url) {
    return Arrays.stream(values()).filter(dialect -> url.startsWith(dialect.prefix)).findFirst();
  }

  /** By name, since a topology's jar often keeps only one driver's service file. */
  Driver driver() {
    try {
      return Class.forName(driver).asSubclass(Driver.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "The state store's driver is missing: add " + artifact + " to the topology's jar", e);
    }
  }

  /** Defaults for a connection, which the URL may override. */
  abstract Map<String, String> settings(String url);

  List<String> onConnect() {
    return List.of();
  }

  /** Keeps workers that start together from each creating the tables. */
  List<String> beforeSchema() {
    return List.of();
  }

  List<String> afterSchema() {
    return List.of();
  }

  /** Whether a process must run its writing transactions one at a time. */
  boolean takesTurns() {
    return false;
  }

  /** The level at which a transaction sees all tables as of one moment. */
  abstract int snapshotIsolation();

  /** Counts the connections that may be those of workers which write format 1. */
  abstract String formatOneSessions();
}
