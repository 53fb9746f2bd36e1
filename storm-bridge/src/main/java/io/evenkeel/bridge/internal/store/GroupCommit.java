package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits the checkpoints of all of a worker's tasks together: one check of their leases, and one
 * row in the log. Its thread also tells the store that those tasks are running.
 */
final class GroupCommit implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(GroupCommit.class);
  private static final int MAX_BYTES = 8 << 20;

  /**
   * A commit for several tasks is given at least this long for each. A checkpoint wakes two threads
   * and starts the next, so a fast database would else keep the processors busy with thousands of
   * tiny ones.
   */
  private static final long NANOS_PER_CHECKPOINT = TimeUnit.MILLISECONDS.toNanos(1);

  private static final long MAX_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final ConnectionPool connections;
  private final long operator;
  private final LogFolder folder;
  private final Set<Long> holders = ConcurrentHashMap.newKeySet();
  private final Queue<Checkpoint> waiting = new ConcurrentLinkedQueue<>();

  /** Has a permit when there is news. */
  private final Semaphore bell = new Semaphore(0);

  private final StoreSilence silence = new StoreSilence(System::nanoTime);
  private volatile boolean stopped;

  /**
   * @param refusal completes with null once it is stored
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Checkpoint(
      TaskLease lease,
      long shipping,
      byte[] changes,
      CompletableFuture<@Nullable Throwable> refusal) {}

  GroupCommit(ConnectionPool connections, long operator, LogFolder folder) {
    this.connections = connections;
    this.operator = operator;
    this.folder = folder;
  }

  void onClaimed(TaskLease lease) {
    holders.add(lease.holder());
  }

  /** Returns once the changes are stored. */
  void write(TaskLease lease, long shipping, byte[] changes) throws StoreException {
    Checkpoint checkpoint = new Checkpoint(lease, shipping, changes, new CompletableFuture<>());
    waiting.add(checkpoint);
    bell.release();
    if (stopped) {
      failWaiting();
    }
    Throwable refusal = checkpoint.refusal().join();
    if (refusal instanceof StoreException known) {
      throw known;
    } else if (refusal != null) {
      throw new IllegalStateException("A checkpoint failed: " + refusal, refusal);
    }
  }

  long awayMillis() {
    return silence.millis();
  }

  void stop() {
    stopped = true;
    bell.release();
  }

  @Override
  public void run() {
    long period = TaskLeases.HEARTBEAT.toNanos();
    try {
      for (long heartbeat = System.nanoTime() + period; !stopped; ) {
        commit(nextGroup(heartbeat - System.nanoTime()));
        if (System.nanoTime() - heartbeat >= 0) {
          markRunning(true);
          heartbeat = System.nanoTime() + period;
        }
      }
      markRunning(false);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      stopped = true;
      failWaiting();
    }
  }

  private List<Checkpoint> nextGroup(long waitNanos) throws InterruptedException {
    if (waiting.isEmpty() && !bell.tryAcquire(waitNanos, TimeUnit.NANOSECONDS)) {
      return List.of();
    }
    bell.drainPermits();
    List<Checkpoint> group = new ArrayList<>();
    for (long bytes = 0; bytes < MAX_BYTES; ) {
      Checkpoint next = waiting.poll();
      if (next == null) {
        break;
      }
      group.add(next);
      bytes += next.changes().length;
    }
    return group;
  }

  private void commit(List<Checkpoint> group) {
    long begun = System.nanoTime();
    try {
      long weight = 0;
      if (!group.isEmpty()) {
        Outcome outcome = connections.transact(connection -> append(connection, group));
        for (Checkpoint each : group) {
          each.refusal()
              .complete(
                  outcome.held().containsKey(each.lease())
                      ? null
                      : StoreException.Refused.leaseTaken());
        }
        weight = outcome.weight();
      }
      long took = System.nanoTime() - begun;
      folder.onAppended(weight);

      if (group.size() > 1 && weight < MAX_BYTES) {
        LockSupport.parkNanos(
            Math.min(MAX_PERIOD_NANOS, group.size() * NANOS_PER_CHECKPOINT) - took);
      }
    } catch (StoreException | RuntimeException | Error e) {
      group.forEach(each -> each.refusal().complete(e));
    }
  }

  private record Outcome(Map<TaskLease, Long> held, long weight) {}

  private Outcome append(Connection connection, List<Checkpoint> group) throws SQLException {
    TaskLeases leases = new TaskLeases(connection, operator);
    Map<TaskLease, Long> held = leases.lock(group.stream().map(Checkpoint::lease).toList());
    ByteSink out = new ByteSink();
    for (Checkpoint each : group) {
      Long shipping = held.get(each.lease());
      if (shipping != null) {
        if (each.shipping() > shipping) {
          leases.noteShipping(each.lease(), each.shipping());
        }
        out.writeBytes(each.changes(), 0, each.changes().length);
      }
    }
    if (out.size() == 0) {
      return new Outcome(held, 0);
    }
    byte[] changes = out.toBytes();
    new ChangeLog(connection, operator).append(changes);
    return new Outcome(held, ChangeLog.weightOf(changes));
  }

  private void markRunning(boolean running) {
    try {
      connections.transact(
          connection -> new TaskLeases(connection, operator).markRunning(holders, running));
      silence.onAnswer();
    } catch (StoreException e) {
      LOG.debug("The state store missed a heartbeat: {}", e.getMessage());
    }
  }

  private void failWaiting() {
    for (Checkpoint next = waiting.poll(); next != null; next = waiting.poll()) {
      next.refusal().complete(ConnectionPool.closing());
    }
  }
}
