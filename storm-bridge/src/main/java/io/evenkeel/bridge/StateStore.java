package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.store.JdbcAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where a balanced bolt keeps its state. Pass one to {@link Balancing#store}. Immutable.
 *
 * <pre>{@code
 * StateStore.jdbc("jdbc:postgresql://db/streams?user=storm").passwordFromEnv("STATE_PASSWORD")
 * }</pre>
 */
public final class StateStore {
  private static final StateStore MEMORY = new StateStore(null);

  private final @Nullable JdbcAddress database;

  private StateStore(@Nullable JdbcAddress database) {
    this.database = database;
  }

  /** The default: in each task's heap alone. A worker that ends loses it, as in plain Storm. */
  public static StateStore memory() {
    return MEMORY;
  }

  /**
   * Also in a database, by topology name, operator and key. An input is acked only when its effect
   * is there. The database's driver must be in the topology's jar.
   *
   * @param url of PostgreSQL, or of H2 if all workers share one process
   * @throws IllegalArgumentException if it is the URL of neither
   */
  public static StateStore jdbc(String url) {
    return new StateStore(new JdbcAddress(url, null));
  }

  /**
   * Has each worker read the database's password from this environment variable, so that it need
   * not travel with the topology.
   *
   * @throws IllegalStateException if this is not a database
   */
  public StateStore passwordFromEnv(String variable) {
    if (database == null) {
      throw new IllegalStateException("only a JDBC store has a password");
    }
    return new StateStore(new JdbcAddress(database.url(), variable));
  }

  @Nullable JdbcAddress database() {
    return database;
  }

  /** Without credentials. */
  @Override
  public String toString() {
    return database == null ? "memory" : database.toString();
  }
}
