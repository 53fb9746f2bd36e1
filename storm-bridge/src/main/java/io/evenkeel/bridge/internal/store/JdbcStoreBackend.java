package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One operator's state in PostgreSQL or H2, for one worker. Checkpoints go to the end of a log (see
 * {@link GroupCommit}), which a {@link LogFolder} sorts into buckets later.
 */
public final class JdbcStoreBackend implements StoreBackend, AutoCloseable {
  private static final long CLOSE_SECONDS = 1;

  private final SqlDialect dialect;
  private final ConnectionPool connections;
  private final String topology;
  private final String operator;
  private final ExecutorService threads = Executors.newCachedThreadPool(JdbcStoreBackend::daemon);
  private final Object starting = new Object();
  private volatile @Nullable Registered registered;
  private boolean tidied;

  private record Registered(long id, GroupCommit commits, LogFolder folder) {}

  /**
   * Connects only when first used.
   *
   * @throws IllegalStateException if the driver or the password is missing
   */
  public JdbcStoreBackend(JdbcAddress address, String topology, String operator) {
    this.dialect = address.dialect();
    this.connections = new ConnectionPool(address);
    this.topology = topology;
    this.operator = operator;
  }

  @Override
  public void claim(TaskLease lease, long settled) throws StoreException {
    Registered store = registered();
    connections.transact(
        connection -> {
          new TaskLeases(connection, store.id()).claim(lease, settled);
          return lease;
        });
    store.commits().onClaimed(lease);
    tidy(store);
  }

  @Override
  public void agree(TaskLease lease, RoutingMark mark, boolean starting) throws StoreException {
    long id = registered().id();
    connections.transact(
        connection -> {
          new TaskLeases(connection, id).agree(lease, mark, starting);
          return lease;
        });
  }

  @Override
  public List<StoredKey> read(List<Integer> buckets, List<Key> keys) throws StoreException {
    long id = registered().id();
    Set<Integer> whole = Set.copyOf(buckets);
    Set<Key> single = Set.copyOf(keys);
    Set<Integer> all = new LinkedHashSet<>(buckets);
    keys.forEach(key -> all.add(key.bucket()));
    return connections.snapshot(
        connection -> {
          List<StoredKey> rows = new ArrayList<>();
          RowReader.read(
              connection,
              id,
              all,
              row -> {
                if (whole.contains(row.key().bucket()) || single.contains(row.key())) {
                  rows.add(row);
                }
              });
          return rows;
        });
  }

  @Override
  public void write(TaskLease lease, long shipping, List<StoredKey> rows) throws StoreException {
    registered().commits().write(lease, shipping, ChangeSet.encode(rows));
  }

  @Override
  public long awayMillis() {
    Registered store = registered;
    return store == null ? 0 : store.commits().awayMillis();
  }

  /**
   * Tells the store that its tasks have ended. Interrupts nothing, as that would close H2's file.
   */
  @Override
  public void close() {
    threads.shutdown();
    Registered store = registered;
    if (store != null) {
      store.commits().stop();
    }
    try {
      if (!threads.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS)) {
        LoggerFactory.getLogger(JdbcStoreBackend.class).debug("A transaction outlasts its store");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    connections.close();
  }

  /** Moves what format 1 left, and empties the log, which each read has to go through. */
  private void tidy(Registered store) throws StoreException {
    synchronized (starting) {
      if (tidied) {
        return;
      }
      for (int bucket = 0; bucket < Buckets.COUNT; ) {
        int from = bucket;
        bucket =
            connections.transact(
                connection -> new FirstFormatRows(connection, store.id()).moveFrom(from));
      }
      store.folder().foldAll();
      tidied = true;
    }
  }

  private Registered registered() throws StoreException {
    Registered known = registered;
    if (known != null) {
      return known;
    }
    synchronized (starting) {
      known = registered;
      if (known == null) {
        long id = connections.transact(this::register);
        LogFolder folder = new LogFolder(connections, id, threads);
        known = new Registered(id, new GroupCommit(connections, id, folder), folder);
        registered = known;
        try {
          threads.execute(known.commits());
        } catch (RejectedExecutionException e) {
          known.commits().stop();
        }
      }
      return known;
    }
  }

  private long register(Connection connection) throws SQLException, StoreException {
    StoreSchema.prepare(connection, dialect);
    if (StoreCatalog.find(connection, topology, operator).isEmpty()) {
      update(
          connection,
          "INSERT INTO evenkeel_operator (topology, operator, run, submitted) VALUES (?, ?, '', 0)",
          topology,
          operator);
    }
    return StoreCatalog.find(connection, topology, operator).orElseThrow();
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "evenkeel-store-log");
    thread.setDaemon(true);
    return thread;
  }
}
