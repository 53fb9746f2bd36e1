package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.store.StoreException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs transactions, a few at a time. It keeps their connections, and drops those that fail. */
final class ConnectionPool implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 4;

  /** By the database's name alone, since one file has many paths. */
  private static final Map<String, Lock> TURNS = new ConcurrentHashMap<>();

  private final JdbcAddress address;
  private final Semaphore places = new Semaphore(MAX_CONNECTIONS, true);

  /** Held by whoever writes. */
  private final Lock turn;

  private final Driver driver;
  private final Properties properties;
  private final Deque<Connection> idle = new ArrayDeque<>();
  private boolean closed;

  interface Work<R> {
    R in(Connection connection) throws SQLException, StoreException;
  }

  ConnectionPool(JdbcAddress address) {
    this.address = address;
    this.driver = address.dialect().driver();
    this.properties = address.properties();
    // A read lock is one that any number may hold.
    this.turn =
        address.dialect().takesTurns()
            ? TURNS.computeIfAbsent(
                address.toString().replaceFirst(".*[:/\\\\]", ""), name -> new ReentrantLock(true))
            : new ReentrantReadWriteLock().readLock();
  }

  static void execute(Connection connection, List<String> statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  static PreparedStatement prepare(Connection connection, String sql, Object... values)
      throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    bind(statement, values);
    return statement;
  }

  static void bind(PreparedStatement statement, Object... values) throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
  }

  /** Answers how many rows it changed. */
  static int update(Connection connection, String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(connection, sql, values)) {
      return statement.executeUpdate();
    }
  }

  /** The number in the first row, if there is a row. */
  static OptionalLong number(Connection connection, String sql, Object... values)
      throws SQLException {
    try (PreparedStatement statement = prepare(connection, sql, values);
        ResultSet rows = statement.executeQuery()) {
      return rows.next() ? OptionalLong.of(rows.getLong(1)) : OptionalLong.empty();
    }
  }

  static StoreException closing() {
    return new StoreException("the worker is shutting down");
  }

  /** The work must only read. It sees the database as of one moment, and waits for no lock. */
  <R> R snapshot(Work<R> work) throws StoreException {
    return onConnection(
        connection -> {
          connection.setTransactionIsolation(address.dialect().snapshotIsolation());
          R result = work.in(connection);
          connection.commit();
          connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
          return result;
        });
  }

  <R> R transact(Work<R> work) throws StoreException {
    return onConnection(
        connection -> {
          turn.lock();
          boolean committed = false;
          try {
            R result = work.in(connection);
            connection.commit();
            committed = true;
            return result;
          } finally {
            if (!committed) {
              discard(connection);
            }
            turn.unlock();
          }
        });
  }

  synchronized boolean closed() {
    return closed;
  }

  private <R> R onConnection(Work<R> work) throws StoreException {
    places.acquireUninterruptibly();
    Connection connection = poll();
    try {
      if (connection == null) {
        connection = connect();
      }
      R result = work.in(connection);
      connection = keep(connection) ? null : connection;
      return result;
    } catch (SQLException e) {
      throw new StoreException(address.describe(e));
    } finally {
      if (connection != null) {
        discard(connection);
      }
      places.release();
    }
  }

  /** In its turn, since H2 stores the settings of each new connection. */
  private Connection connect() throws SQLException, StoreException {
    if (closed()) {
      throw closing();
    }
    Connection connection = null;
    turn.lock();
    try {
      connection = driver.connect(address.url(), properties);
      if (connection == null) {
        throw new StoreException.Refused("its driver cannot read the URL");
      }
      execute(connection, address.dialect().onConnect());
      connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
      connection.setAutoCommit(false);
      return connection;
    } catch (SQLException e) {
      if (connection != null) {
        discard(connection);
      }
      throw e;
    } finally {
      turn.unlock();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    idle.forEach(ConnectionPool::discard);
    idle.clear();
  }

  private synchronized @Nullable Connection poll() {
    return idle.poll();
  }

  private synchronized boolean keep(Connection connection) {
    return !closed && idle.offerFirst(connection);
  }

  /** Both databases roll back what is open. */
  private static void discard(Connection connection) {
    try {
      connection.close();
    } catch (SQLException e) {
      LoggerFactory.getLogger(ConnectionPool.class).debug("A connection did not close cleanly", e);
    }
  }
}
