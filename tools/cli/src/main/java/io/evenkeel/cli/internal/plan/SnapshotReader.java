package io.evenkeel.cli.internal.plan;

import io.evenkeel.cli.internal.input.AmountReader;
import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads a snapshot, and refuses one that no operator could be in. */
final class SnapshotReader {
  private static final int KEY = 0;
  private static final int COST = 1;
  private static final int STATE = 2;
  private static final int TASK = 3;
  private static final int HOME = 4;
  private static final int BUCKET = 5;

  private final RowCursor rows;
  private final KeySnapshot snapshot;
  private final int[] hashedHomes;
  private final boolean hasTask;
  private final boolean hasHome;
  private final boolean hasBucket;
  private final LongSet hashes = new LongOpenHashSet();
  private final LongList lines = new LongArrayList();
  private final Map<String, Integer> bucketNumbers = new HashMap<>();

  /** By bucket number: the first key in it. */
  private final IntList firstKeys = new IntArrayList();

  private SnapshotReader(RowCursor rows, int tasks) {
    this.rows = rows;
    snapshot = new KeySnapshot(tasks);
    hashedHomes = Buckets.homes(tasks);
    hasTask = rows.has("task");
    hasHome = rows.has("home");
    hasBucket = rows.has("bucket");
  }

  static KeySnapshot read(InputFile input, int tasks, Consumer<String> warnings) {
    try (RowCursor rows =
        input.openFixed(List.of("key", "cost", "state"), List.of("task", "home", "bucket"))) {
      SnapshotReader reader = new SnapshotReader(rows, tasks);
      if (reader.hasBucket && !reader.hasHome) {
        warnings.accept("without a home column, the bucket column is ignored: the hash gives both");
      }
      while (rows.next()) {
        reader.addRow();
      }
      if (reader.snapshot.size() == 0) {
        throw new UsageException(input.name() + " has no keys");
      }
      return reader.snapshot;
    }
  }

  private void addRow() {
    String key = rows.text(KEY);
    long hash = KeyValues.hash(key);
    int earlier = hashes.add(hash) ? -1 : snapshot.indexOf(key);
    if (earlier >= 0) {
      throw rows.error(KEY, "is a duplicate of line " + lines.getLong(earlier));
    }
    double cost = AmountReader.read(rows, COST);
    double state = AmountReader.read(rows, STATE);
    int home = hasHome ? rows.index(HOME, snapshot.tasks()) : hashedHomes[Buckets.of(hash)];
    int task = hasTask ? rows.index(TASK, snapshot.tasks()) : home;
    int bucket = !hasHome ? Buckets.of(hash) : hasBucket ? bucket(home) : KeySample.FIXED_HOME;
    snapshot.add(key, cost, state, task, home, bucket);
    lines.add(rows.line());
  }

  /** Buckets may have any names. A key with none keeps its home. */
  private int bucket(int home) {
    String name = rows.text(BUCKET).strip();
    if (name.isEmpty()) {
      return KeySample.FIXED_HOME;
    }
    int number = bucketNumbers.computeIfAbsent(name, unseen -> firstKeys.size());
    if (number == firstKeys.size()) {
      firstKeys.add(snapshot.size());
      return number;
    }
    int first = firstKeys.getInt(number);
    int firstHome = snapshot.homeOf(first);
    if (firstHome != home) {
      throw rows.error(
          BUCKET,
          "has home " + home + " here, but " + firstHome + " on line " + lines.getLong(first));
    }
    return number;
  }
}
