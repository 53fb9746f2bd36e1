package io.evenkeel.protocol.internal.task.state;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.KeyValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A task's keys, in one small hash table a bucket. So no resize stalls the task for long, a sweep
 * can stop between buckets, and a moving bucket's keys are found without a scan.
 */
public final class KeyEntryMap<S> {
  /** They fit in half a cache line, and spare a task with few keys most collisions. */
  private static final int FEWEST_SLOTS = 4;

  /** What all buckets without keys share. */
  private final @Nullable KeyEntry<S>[] empty = newSlots(1);

  /** By bucket: its slots, with no object in between, which would be a cache miss a tuple. */
  private final @Nullable KeyEntry<S>[][] tables = newTables();

  private final int[] sizes = new int[Buckets.COUNT];
  private int size;

  public KeyEntryMap() {
    clear();
  }

  public @Nullable KeyEntry<S> find(long hash, @Nullable Object key) {
    @Nullable KeyEntry<S>[] slots = tables[Buckets.of(hash)];
    KeyEntry<S> entry = slots[slot(hash, slots.length)];
    while (entry != null && !(entry.hash == hash && KeyValues.matches(entry.key, key))) {
      entry = entry.next;
    }
    return entry;
  }

  /** Adds an entry whose key is not here. */
  public void add(KeyEntry<S> entry) {
    int bucket = Buckets.of(entry.hash);
    if (sizes[bucket] == 0 || sizes[bucket] == tables[bucket].length) {
      List<KeyEntry<S>> entries = inBucket(bucket);
      tables[bucket] = newSlots(Math.max(FEWEST_SLOTS, 2 * sizes[bucket]));
      entries.forEach(this::link);
    }
    link(entry);
    sizes[bucket]++;
    size++;
  }

  /** Removes the key, if it is here. */
  public void remove(long hash, @Nullable Object key) {
    KeyEntry<S> entry = find(hash, key);
    if (entry == null) {
      return;
    }
    int bucket = Buckets.of(hash);
    @Nullable KeyEntry<S>[] slots = tables[bucket];
    int slot = slot(hash, slots.length);
    KeyEntry<S> before = requireNonNull(slots[slot]);
    if (before == entry) {
      slots[slot] = entry.next;
    } else {
      while (before.next != entry) {
        before = requireNonNull(before.next);
      }
      before.next = entry.next;
    }
    entry.markRemoved();
    size--;
    if (--sizes[bucket] == 0) {
      tables[bucket] = empty;
    }
  }

  /** A copy, so the store may change while it is read. */
  public List<KeyEntry<S>> inBucket(int bucket) {
    List<KeyEntry<S>> entries = new ArrayList<>(sizes[bucket]);
    copyBucket(bucket, entries);
    return entries;
  }

  /** The same, added to a list that the caller can use again. */
  public void copyBucket(int bucket, List<KeyEntry<S>> into) {
    for (KeyEntry<S> first : tables[bucket]) {
      for (KeyEntry<S> entry = first; entry != null; entry = entry.next) {
        into.add(entry);
      }
    }
  }

  public Stream<KeyEntry<S>> stream() {
    return IntStream.range(0, Buckets.COUNT).mapToObj(this::inBucket).flatMap(List::stream);
  }

  public void clear() {
    Arrays.fill(tables, empty);
    Arrays.fill(sizes, 0);
    size = 0;
  }

  public int size() {
    return size;
  }

  private void link(KeyEntry<S> entry) {
    @Nullable KeyEntry<S>[] slots = tables[Buckets.of(entry.hash)];
    int slot = slot(entry.hash, slots.length);
    entry.next = slots[slot];
    slots[slot] = entry;
  }

  private static int slot(long hash, int slots) {
    return (int) hash & (slots - 1);
  }

  @SuppressWarnings("unchecked")
  private static <S> @Nullable KeyEntry<S>[][] newTables() {
    return (KeyEntry<S>[][]) new KeyEntry<?>[Buckets.COUNT][];
  }

  @SuppressWarnings("unchecked")
  private static <S> @Nullable KeyEntry<S>[] newSlots(int count) {
    return (KeyEntry<S>[]) new KeyEntry<?>[count];
  }
}
