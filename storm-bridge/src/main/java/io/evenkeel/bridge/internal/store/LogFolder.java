package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.store.StoreException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves an operator's log into its buckets' layers, on a thread of its own. A fold is one
 * transaction and changes no key's row, so any worker may make one, with or without a lease.
 */
final class LogFolder {
  private static final Logger LOG = LoggerFactory.getLogger(LogFolder.class);

  /** How much of the log one fold takes, and so holds in memory. */
  static final long FOLD_WEIGHT = 16 << 20;

  /** A worker that has written this much more than it has folded waits for the fold under way. */
  private static final long BACKLOG_WEIGHT = 4 * FOLD_WEIGHT;

  private static final long PERIOD_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final ConnectionPool connections;
  private final long operator;
  private final Executor thread;
  private CompletableFuture<Void> folding = CompletableFuture.completedFuture(null);
  private long unfolded;
  private long foldedNanos = System.nanoTime();

  LogFolder(ConnectionPool connections, long operator, Executor thread) {
    this.connections = connections;
    this.operator = operator;
    this.thread = thread;
  }

  /** Starts a fold if it is time. For one thread. */
  void onAppended(long weight) {
    unfolded += weight;
    if (unfolded >= BACKLOG_WEIGHT) {
      folding.join();
    }
    if (folding.isDone()
        && unfolded > 0
        && (unfolded >= FOLD_WEIGHT || System.nanoTime() - foldedNanos >= PERIOD_NANOS)) {
      unfolded = 0;
      foldedNanos = System.nanoTime();
      folding = CompletableFuture.runAsync(this::foldAll, thread);
    }
  }

  /** A failure is only logged: nothing is lost by it, and the next fold makes up for it. */
  void foldAll() {
    try {
      boolean more = true;
      while (more) {
        more = connections.transact(this::fold);
      }
    } catch (StoreException | RuntimeException e) {
      if (!connections.closed()) {
        LOG.warn("The state store's log was not folded, and grows until it is: {}", e.getMessage());
      }
    }
  }

  /** Answers whether another full fold may be waiting. */
  private boolean fold(Connection connection) throws SQLException, StoreException {
    FoldProgress progress = FoldProgress.lock(connection, operator);
    ChangeLog log = new ChangeLog(connection, operator);
    ChangeSet changes = new ChangeSet();
    // Twice the trigger, or each fold would leave a remnant for a second one.
    ChangeLog.Oldest taken = log.read(2 * FOLD_WEIGHT, changes::add);
    if (taken.ids().isEmpty()) {
      return false;
    }
    Map<Integer, byte[]> added = new TreeMap<>();
    for (int bucket : changes.buckets()) {
      byte[] layer = changes.encode(bucket);
      added.put(bucket, layer);
      progress.onAdded(bucket, layer.length, changes.keys(bucket), changes.removals(bucket));
    }
    try (BucketLayers layers = new BucketLayers(connection, operator)) {
      for (int bucket : progress.due()) {
        ChangeSet all = new ChangeSet();
        layers.readInto(all, bucket);
        all.takeFrom(changes, bucket);
        all.resolve(bucket);
        byte[] layer = all.encode(bucket);
        layers.replace(bucket, progress.fold(), layer);
        progress.onRewritten(bucket, layer.length, all.keys(bucket));
        added.remove(bucket);
      }
      for (Map.Entry<Integer, byte[]> layer : added.entrySet()) {
        layers.add(layer.getKey(), progress.fold(), layer.getValue());
      }
      layers.flush();
    }
    log.remove(taken.ids());
    progress.save(connection);
    return taken.more();
  }
}
