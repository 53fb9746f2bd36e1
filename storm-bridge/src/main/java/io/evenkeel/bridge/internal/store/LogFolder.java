package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.store.StoreException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when a worker makes a {@link LogFold}, and makes it on a thread of its own. */
final class LogFolder {
  private static final Logger LOG = LoggerFactory.getLogger(LogFolder.class);

  /** A fold adds a layer to most buckets, which only pays for a good deal of changes. */
  private static final long FOLD_WEIGHT = 32 << 20;

  /** What one fold takes and holds in memory. With no margin, each would leave a remnant. */
  private static final long MAX_WEIGHT = FOLD_WEIGHT + FOLD_WEIGHT / 4;

  /** A worker that has written this much more than it has folded waits for the fold under way. */
  private static final long BACKLOG_WEIGHT = 2 * FOLD_WEIGHT;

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
        LogFold fold =
            connections.snapshot(connection -> new LogFold(connection, operator, MAX_WEIGHT));
        fold.finish(connections);
        more = fold.needsSequel();
      }
    } catch (StoreException | RuntimeException e) {
      if (!connections.closed()) {
        LOG.warn("The state store's log was not folded, and grows until it is: {}", e.getMessage());
      }
    }
  }
}
