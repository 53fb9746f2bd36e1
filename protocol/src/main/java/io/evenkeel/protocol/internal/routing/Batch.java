package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The moves of one migration. They all happen, or none does.
 *
 * @param activeTasks how many tasks are active after it, if that changes
 */
public record Batch(
    Attempt attempt,
    List<KeyMove> keys,
    List<BucketMove> buckets,
    @Nullable Integer activeTasks,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<SplitChange> splits) {
  /** Messages and events leave out an empty list of splits. */
  public Batch {
    splits = Objects.requireNonNullElse(splits, List.of());
  }

  public Batch(
      Attempt attempt,
      List<KeyMove> keys,
      List<BucketMove> buckets,
      @Nullable Integer activeTasks) {
    this(attempt, keys, buckets, activeTasks, List.of());
  }

  public Batch(Attempt attempt, List<KeyMove> keys, List<BucketMove> buckets) {
    this(attempt, keys, buckets, null);
  }

  /** The same moves with these splits. Any split also loses the tasks that go on standby. */
  public Batch splitting(List<Split> wanted, Routing before) {
    Map<Key, Split> all = new TreeMap<>();
    before.splits().forEach(split -> all.put(split.key(), split));
    wanted.forEach(split -> all.put(split.key(), split));
    List<SplitChange> changes = new ArrayList<>();
    for (Split one : all.values()) {
      Key key = one.key();
      Split next = one.within(Objects.requireNonNullElse(activeTasks, before.tasks()));
      Split old =
          Objects.requireNonNullElse(before.splitOf(key.hash(), key.value()), Split.joined(key));
      if (!next.equals(old)) {
        int to = ownerAfter(key, before);
        changes.add(new SplitChange(next, before.taskOf(key), to, old.tasks()));
      }
    }
    return new Batch(attempt, keys, buckets, activeTasks, changes);
  }

  /** The tasks that lose keys or parts of them, each with the tasks that gain those. */
  public SortedMap<Integer, Set<Integer>> transfers() {
    SortedMap<Integer, Set<Integer>> transfers = new TreeMap<>();
    keys.forEach(move -> add(transfers, move.from(), move.to()));
    buckets.forEach(move -> add(transfers, move.from(), move.to()));
    for (SplitChange change : splits) {
      change.joining().forEach(task -> add(transfers, change.from(), task));
      change.leaving().forEach(task -> add(transfers, task, change.to()));
    }
    return transfers;
  }

  private int ownerAfter(Key key, Routing before) {
    return before
        .after(keys, buckets, List.of(), Objects.requireNonNullElse(activeTasks, before.tasks()))
        .taskOf(key);
  }

  private static void add(Map<Integer, Set<Integer>> transfers, int from, int to) {
    if (from != to) {
      transfers.computeIfAbsent(from, task -> new TreeSet<>()).add(to);
    }
  }
}
