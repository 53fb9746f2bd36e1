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
  private final @Nullable Table<S>[] buckets = newTables();
  private int size;

  private static final class Table<S> {
    @Nullable KeyEntry<S>[] slots = newSlots(2);
    int size;

    int slot(long hash) {
      return (int) hash & (slots.length - 1);
    }

    void link(KeyEntry<S> entry) {
      int slot = slot(entry.hash);
      entry.next = slots[slot];
      slots[slot] = entry;
    }

    List<KeyEntry<S>> entries() {
      List<KeyEntry<S>> entries = new ArrayList<>(size);
      addTo(entries);
      return entries;
    }

    void addTo(List<KeyEntry<S>> entries) {
      for (KeyEntry<S> first : slots) {
        for (KeyEntry<S> entry = first; entry != null; entry = entry.next) {
          entries.add(entry);
        }
      }
    }
  }

  public @Nullable KeyEntry<S> find(long hash, @Nullable Object key) {
    Table<S> table = buckets[Buckets.of(hash)];
    KeyEntry<S> entry = table == null ? null : table.slots[table.slot(hash)];
    while (entry != null && !(entry.hash == hash && KeyValues.matches(entry.key, key))) {
      entry = entry.next;
    }
    return entry;
  }

  /** Adds an entry whose key is not here. */
  public void add(KeyEntry<S> entry) {
    Table<S> table = buckets[Buckets.of(entry.hash)];
    if (table == null) {
      table = new Table<>();
      buckets[Buckets.of(entry.hash)] = table;
    }
    if (table.size == table.slots.length) {
      List<KeyEntry<S>> entries = table.entries();
      table.slots = newSlots(table.size * 2);
      entries.forEach(table::link);
    }
    table.link(entry);
    table.size++;
    size++;
  }

  /** Removes the key, if it is here. */
  public void remove(long hash, @Nullable Object key) {
    KeyEntry<S> entry = find(hash, key);
    if (entry == null) {
      return;
    }
    Table<S> table = requireNonNull(buckets[Buckets.of(hash)]);
    KeyEntry<S> before = requireNonNull(table.slots[table.slot(hash)]);
    if (before == entry) {
      table.slots[table.slot(hash)] = entry.next;
    } else {
      while (before.next != entry) {
        before = requireNonNull(before.next);
      }
      before.next = entry.next;
    }
    entry.markRemoved();
    size--;
    if (--table.size == 0) {
      buckets[Buckets.of(hash)] = null;
    }
  }

  /** A copy, so the store may change while it is read. */
  public List<KeyEntry<S>> inBucket(int bucket) {
    Table<S> table = buckets[bucket];
    return table == null ? List.of() : table.entries();
  }

  /** The same, added to a list that the caller can use again. */
  public void copyBucket(int bucket, List<KeyEntry<S>> into) {
    Table<S> table = buckets[bucket];
    if (table != null) {
      table.addTo(into);
    }
  }

  public Stream<KeyEntry<S>> stream() {
    return IntStream.range(0, Buckets.COUNT).mapToObj(this::inBucket).flatMap(List::stream);
  }

  public void clear() {
    Arrays.fill(buckets, null);
    size = 0;
  }

  public int size() {
    return size;
  }

  @SuppressWarnings("unchecked")
  private static <S> @Nullable Table<S>[] newTables() {
    return (Table<S>[]) new Table<?>[Buckets.COUNT];
  }

  @SuppressWarnings("unchecked")
  private static <S> @Nullable KeyEntry<S>[] newSlots(int count) {
    return (KeyEntry<S>[]) new KeyEntry<?>[count];
  }
}
