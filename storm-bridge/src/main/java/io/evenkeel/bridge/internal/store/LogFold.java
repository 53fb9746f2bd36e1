package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.store.StoreException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One move of the log's oldest rows into the buckets' layers. It changes no key's row, so any
 * worker may make one, with or without a lease, or go on with one that another has left.
 *
 * <p>It goes through the buckets in small transactions, since H2 writes a large one several times
 * over, and checkpoints wait meanwhile. Each is worked out beforehand, and written only if no other
 * worker's has come between.
 */
final class LogFold {
  private static final int STEP_BYTES = 1 << 20;
  private static final int STEP_BUCKETS = 256;

  private final long operator;
  private final FoldProgress progress;
  private final boolean leavesRows;
  private final SortedChanges changes = new SortedChanges();

  /** The log's rows that it takes, with their weights. */
  private final TreeMap<Long, Long> taken = new TreeMap<>();

  private boolean overtaken;

  private record Step(Map<Integer, byte[]> added, Map<Integer, byte[]> rewritten) {}

  LogFold(Connection snapshot, long operator, long maxWeight) throws SQLException, StoreException {
    this.operator = operator;
    this.progress = FoldProgress.read(snapshot, operator);
    ChangeLog log = new ChangeLog(snapshot, operator);
    log.read(progress.rows(), this::take);
    boolean resumed = !taken.isEmpty();
    if (!resumed) {
      log.readOldest(maxWeight, this::take);
      progress.begin(taken.keySet());
    }
    this.leavesRows =
        resumed || taken.values().stream().mapToLong(Long::longValue).sum() >= maxWeight;
  }

  /** Whether this worker should make another, once this one is over. */
  boolean needsSequel() {
    return leavesRows && !overtaken;
  }

  void finish(ConnectionPool connections) throws StoreException {
    while (!isOver()) {
      advance(connections);
    }
  }

  boolean isOver() {
    return taken.isEmpty() || overtaken;
  }

  /** Makes one transaction. */
  void advance(ConnectionPool connections) throws StoreException {
    if (progress.nextBucket() < Buckets.COUNT) {
      Step step = connections.snapshot(this::nextStep);
      overtaken = !connections.transact(connection -> write(connection, step));
    } else {
      List<Long> some = new ArrayList<>();
      for (long bytes = 0; !taken.isEmpty() && bytes < STEP_BYTES; ) {
        some.add(taken.firstKey());
        bytes += taken.pollFirstEntry().getValue();
      }
      connections.transact(connection -> new ChangeLog(connection, operator).remove(some));
    }
  }

  private void take(long id, byte[] encoded) {
    taken.put(id, ChangeLog.weightOf(encoded));
    changes.add(encoded, progress.unfolded(id));
  }

  private Step nextStep(Connection snapshot) throws SQLException {
    Step step = new Step(new TreeMap<>(), new TreeMap<>());
    try (BucketLayers layers = new BucketLayers(snapshot, operator)) {
      long bytes = 0;
      for (int count = 0;
          count < STEP_BUCKETS && bytes < STEP_BYTES && progress.nextBucket() < Buckets.COUNT;
          progress.advance()) {
        int bucket = progress.nextBucket();
        ChangeSet latest = new ChangeSet(bucket).add(changes.take(bucket));
        if (latest.keys() > 0) {
          bytes += fold(latest, layers, step);
          count++;
        }
      }
    }
    return step;
  }

  /** Answers how many bytes that will write. */
  private int fold(ChangeSet latest, BucketLayers layers, Step step) throws SQLException {
    int bucket = latest.bucket();
    byte[] layer = latest.toBytes();
    progress.sizes().onAdded(bucket, layer.length, latest.keys(), latest.removals());
    if (!progress.sizes().isDue(bucket)) {
      step.added().put(bucket, layer);
      return layer.length;
    }
    ChangeSet all = layers.readInto(new ChangeSet(bucket)).add(layer).resolve();
    layer = all.toBytes();
    step.rewritten().put(bucket, layer);
    progress.sizes().onRewritten(bucket, layer.length, all.keys());
    return layer.length;
  }

  private boolean write(Connection connection, Step step) throws SQLException {
    if (!progress.save(connection)) {
      return false;
    }
    try (BucketLayers layers = new BucketLayers(connection, operator)) {
      for (Map.Entry<Integer, byte[]> layer : step.rewritten().entrySet()) {
        layers.replace(layer.getKey(), progress.step(), layer.getValue());
      }
      for (Map.Entry<Integer, byte[]> layer : step.added().entrySet()) {
        layers.add(layer.getKey(), progress.step(), layer.getValue());
      }
      layers.flush();
    }
    return true;
  }
}
