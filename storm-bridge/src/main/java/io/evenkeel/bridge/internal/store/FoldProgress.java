package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.store.StoreException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How many folds an operator has had, and how large each bucket's layers are. Whoever changes
 * layers holds this row's lock.
 *
 * <p>A bucket is due to be rewritten once its later layers outweigh its first. So rewriting costs a
 * fixed multiple of what is written, however much is stored.
 */
final class FoldProgress {
  /** What a layer costs beyond its changes, which bounds how many a bucket gets. */
  private static final int LAYER_WEIGHT = 1024;

  /** Bound one fold's transaction. Buckets tend to fall due together, and then take turns. */
  private static final int MAX_REWRITES = 512;

  private static final long MAX_REWRITE_BYTES = 64 << 20;

  private final long operator;
  private final long folds;
  private final int[] firstKeys = new int[Buckets.COUNT];
  private final int[] firstBytes = new int[Buckets.COUNT];
  private final int[] laterWeight = new int[Buckets.COUNT];

  private FoldProgress(long operator, long folds, ByteSource sizes) {
    this.operator = operator;
    this.folds = folds;
    for (int bucket = 0; sizes.hasMore(); bucket++) {
      firstKeys[bucket] = sizes.readCount();
      firstBytes[bucket] = sizes.readCount();
      laterWeight[bucket] = sizes.readCount();
    }
  }

  static void create(Connection connection, long operator) throws SQLException {
    update(
        connection,
        "INSERT INTO evenkeel_fold (operator_id, folds, sizes) VALUES (?, 0, ?)",
        operator,
        new byte[0]);
  }

  static FoldProgress lock(Connection connection, long operator)
      throws SQLException, StoreException {
    try (PreparedStatement query =
            prepare(
                connection,
                "SELECT folds, sizes FROM evenkeel_fold WHERE operator_id = ? FOR UPDATE",
                operator);
        ResultSet row = query.executeQuery()) {
      if (!row.next()) {
        throw StoreException.Refused.deleted();
      }
      return new FoldProgress(operator, row.getLong(1), new ByteSource(row.getBytes(2)));
    }
  }

  /** The number of the fold under way. */
  long fold() {
    return folds + 1;
  }

  /**
   * A removal weighs as much as the mean key that it frees, or a shrinking bucket would stay large.
   */
  void onAdded(int bucket, int bytes, int keys, int removals) {
    if (firstBytes[bucket] == 0 && laterWeight[bucket] == 0 && removals == 0) {
      onRewritten(bucket, bytes, keys);
    } else {
      long freed = (long) removals * firstBytes[bucket] / Math.max(1, firstKeys[bucket]);
      laterWeight[bucket] =
          (int) Math.min(Integer.MAX_VALUE, freed + laterWeight[bucket] + bytes + LAYER_WEIGHT);
    }
  }

  void onRewritten(int bucket, int bytes, int keys) {
    firstKeys[bucket] = keys;
    firstBytes[bucket] = bytes;
    laterWeight[bucket] = 0;
  }

  /** The buckets to rewrite in this fold: those where that frees most. */
  List<Integer> due() {
    List<Integer> due =
        IntStream.range(0, Buckets.COUNT)
            .filter(bucket -> laterWeight[bucket] > firstBytes[bucket])
            .boxed()
            .sorted(Comparator.comparingInt(bucket -> -laterWeight[bucket]))
            .limit(MAX_REWRITES)
            .toList();
    int count = 0;
    for (long bytes = 0; count < due.size() && bytes < MAX_REWRITE_BYTES; count++) {
      bytes += (long) firstBytes[due.get(count)] + laterWeight[due.get(count)];
    }
    return due.subList(0, count);
  }

  void save(Connection connection) throws SQLException {
    ByteSink sizes = new ByteSink();
    for (int bucket = 0; bucket < Buckets.COUNT; bucket++) {
      sizes.writeCount(firstKeys[bucket]);
      sizes.writeCount(firstBytes[bucket]);
      sizes.writeCount(laterWeight[bucket]);
    }
    update(
        connection,
        "UPDATE evenkeel_fold SET folds = ?, sizes = ? WHERE operator_id = ?",
        fold(),
        sizes.toBytes(),
        operator);
  }
}
