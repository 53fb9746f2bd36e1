package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.key.KeyValues;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's F: the table if it lists the key, else the home of the key's bucket. That task owns
 * the key, even if it is {@link Split}. Immutable.
 */
public final class Routing {
  private final long epoch;
  private final int tasks;
  private final int[] homes;
  private final List<TableEntry> table;
  private final List<Split> splits;

  /** The low bits of the split keys' hashes, so that most other keys need no search. */
  private final long splitFilter;

  /** The table again, open-addressed by hash, so that a lookup needs no {@link Key}. */
  private final @Nullable TableEntry[] slots;

  /** A routing as messages and the journal carry it. */
  public record Form(
      long epoch,
      int tasks,
      List<BucketMove> rehomed,
      List<TableEntry> table,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable List<Split> splits) {}

  private Routing(
      long epoch,
      int tasks,
      int[] homes,
      Collection<TableEntry> entries,
      Collection<Split> splits) {
    this.epoch = epoch;
    this.tasks = tasks;
    this.homes = homes;
    this.splits =
        splits.stream()
            .filter(split -> !split.parts().isEmpty())
            .sorted(Comparator.comparing(Split::key))
            .toList();
    this.splitFilter =
        this.splits.stream()
            .mapToLong(split -> 1L << split.key().hash())
            .reduce(0, (a, b) -> a | b);
    this.splits.forEach(split -> split.tasks().forEach(task -> requireTask(task, tasks)));
    this.table =
        entries.stream()
            .filter(entry -> entry.task() != homes[entry.key().bucket()])
            .sorted(Comparator.comparing(TableEntry::key))
            .toList();
    this.slots = new TableEntry[Integer.highestOneBit(table.size() + 1) * 4];
    for (TableEntry entry : table) {
      requireTask(entry.task(), tasks);
      int slot = (int) entry.key().hash() & (slots.length - 1);
      while (slots[slot] != null) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = entry;
    }
  }

  /** Epoch 0: the plain hash, with an empty table. */
  public static Routing initial(int tasks) {
    return new Routing(0, tasks, Buckets.homes(tasks), List.of(), List.of());
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Routing of(Form form) {
    int[] homes = rehome(Buckets.homes(form.tasks()), form.rehomed(), form.tasks());
    return new Routing(
        form.epoch(),
        form.tasks(),
        homes,
        form.table(),
        Objects.requireNonNullElse(form.splits(), List.of()));
  }

  @JsonValue
  public Form form() {
    int[] first = Buckets.homes(tasks);
    List<BucketMove> rehomed =
        IntStream.range(0, Buckets.COUNT)
            .filter(bucket -> homes[bucket] != first[bucket])
            .mapToObj(bucket -> new BucketMove(bucket, first[bucket], homes[bucket]))
            .toList();
    return new Form(epoch, tasks, rehomed, table, splits);
  }

  /** The next epoch. A key that ends up at its home has no entry. */
  public Routing after(List<KeyMove> keys, List<BucketMove> buckets) {
    return after(keys, buckets, splits, tasks);
  }

  /**
   * The routing once the batch has committed.
   *
   * @throws IllegalArgumentException if a key or a bucket would be on a task that is not active
   */
  public Routing after(Batch batch) {
    Map<Key, Split> changed = new LinkedHashMap<>();
    splits.forEach(split -> changed.put(split.key(), split));
    batch.splits().forEach(change -> changed.put(change.split().key(), change.split()));
    return after(
        batch.keys(),
        batch.buckets(),
        changed.values(),
        Objects.requireNonNullElse(batch.activeTasks(), tasks));
  }

  Routing after(
      List<KeyMove> keys, List<BucketMove> buckets, Collection<Split> nextSplits, int active) {
    Map<Key, TableEntry> entries = new LinkedHashMap<>();
    table.forEach(entry -> entries.put(entry.key(), entry));
    keys.forEach(move -> entries.put(move.key(), new TableEntry(move.key(), move.to())));
    return new Routing(
        epoch + 1, active, rehome(homes.clone(), buckets, active), entries.values(), nextSplits);
  }

  public int taskOf(Key key) {
    return taskOf(key.hash(), key.value());
  }

  /** The owner of a raw or canonical value, given its hash. */
  public int taskOf(long hash, @Nullable Object value) {
    for (int slot = (int) hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      TableEntry entry = slots[slot];
      if (entry == null) {
        return homes[Buckets.of(hash)];
      } else if (entry.key().hash() == hash && KeyValues.matches(entry.key().value(), value)) {
        return entry.task();
      }
    }
  }

  /** Null unless the raw or canonical value is a split key. */
  public @Nullable Split splitOf(long hash, @Nullable Object value) {
    int index = indexOfSplit(hash, value);
    return index < 0 ? null : splits.get(index);
  }

  /** Its place in {@link #splits}; negative for a key that is whole. */
  public int indexOfSplit(long hash, @Nullable Object value) {
    for (int i = 0; (splitFilter & (1L << hash)) != 0 && i < splits.size(); i++) {
      Key key = splits.get(i).key();
      if (key.hash() == hash && KeyValues.matches(key.value(), value)) {
        return i;
      }
    }
    return -1;
  }

  /** Whether the task takes a part of the key, and does not own it. */
  public boolean helps(int task, long hash, @Nullable Object value) {
    Split split = splitOf(hash, value);
    return split != null && split.includes(task) && taskOf(hash, value) != task;
  }

  /** The tasks that a key is split over; none if it is whole. */
  public List<Integer> partsOf(Key key) {
    Split split = splitOf(key.hash(), key.value());
    return split == null ? List.of() : split.tasks();
  }

  /**
   * The tasks that have a key, a bucket or a part here which they do not have in the other routing.
   */
  public Set<Integer> losersTo(Routing other) {
    Set<Integer> losers = new TreeSet<>();
    for (int bucket = 0; bucket < Buckets.COUNT; bucket++) {
      if (homes[bucket] != other.homes[bucket]) {
        losers.add(homes[bucket]);
      }
    }
    Stream.concat(table.stream(), other.table.stream())
        .map(TableEntry::key)
        .filter(key -> taskOf(key) != other.taskOf(key))
        .forEach(key -> losers.add(taskOf(key)));
    for (Split split : other.splits) {
      if (!partsOf(split.key()).containsAll(split.tasks())) {
        losers.add(taskOf(split.key()));
      }
    }
    for (Split split : splits) {
      List<Integer> kept = other.partsOf(split.key());
      split.tasks().stream().filter(task -> !kept.contains(task)).forEach(losers::add);
    }
    return losers;
  }

  public int homeOf(int bucket) {
    return homes[bucket];
  }

  public long epoch() {
    return epoch;
  }

  /** The active tasks. They are the first ones; any others are on standby. */
  public int tasks() {
    return tasks;
  }

  /** The entries, in the order of their keys. */
  public List<TableEntry> table() {
    return table;
  }

  /** In the order of their keys. */
  public List<Split> splits() {
    return splits;
  }

  private static int[] rehome(int[] homes, List<BucketMove> moves, int tasks) {
    for (BucketMove move : moves) {
      homes[Objects.checkIndex(move.bucket(), Buckets.COUNT)] = move.to();
    }
    Arrays.stream(homes).forEach(home -> requireTask(home, tasks));
    return homes;
  }

  private static void requireTask(int task, int tasks) {
    if (task < 0 || task >= tasks) {
      throw new IllegalArgumentException(
          "there is no task " + task + ": tasks are numbered 0 to " + (tasks - 1));
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Routing routing
        && epoch == routing.epoch
        && tasks == routing.tasks
        && Arrays.equals(homes, routing.homes)
        && table.equals(routing.table)
        && splits.equals(routing.splits);
  }

  @Override
  public int hashCode() {
    return Objects.hash(epoch, tasks, Arrays.hashCode(homes), table, splits);
  }

  @Override
  public String toString() {
    return "Routing[epoch=" + epoch + ", tasks=" + tasks + ", table=" + table.size() + "]";
  }
}
