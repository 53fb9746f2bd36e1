package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.key.Key;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A store that lasts as long as its process. It outlives simulated workers, but no real one. */
public final class MemoryStoreBackend implements StoreBackend {
  private final Map<Key, StoredKey> rows = new TreeMap<>();
  private final Map<Integer, Held> leases = new HashMap<>();
  private final Map<Integer, RoutingMark> marks = new HashMap<>();
  private @Nullable TaskLease latest;

  private record Held(@Nullable TaskLease lease, long shipping) {}

  @Override
  public synchronized void claim(TaskLease lease, long settled) throws StoreException {
    if (latest != null && !latest.run().equals(lease.run())) {
      if (latest.submitted() > lease.submitted()) {
        throw StoreException.Refused.superseded();
      }
      leases.clear();
      marks.clear();
    }
    latest = lease;
    Held held = leases.get(lease.task());
    long shipping = held == null ? 0 : held.shipping();
    if (shipping > settled) {
      throw StoreException.Refused.stale();
    }
    leases.put(lease.task(), new Held(lease, shipping));
  }

  @Override
  public synchronized void agree(TaskLease lease, RoutingMark mark, boolean starting)
      throws StoreException {
    held(lease);
    if (marks.values().stream().anyMatch(mark::contradicts)) {
      if (!starting) {
        throw StoreException.Refused.contradicted();
      }
      leases.replaceAll(
          (task, held) -> task == lease.task() ? held : new Held(null, held.shipping()));
      marks.clear();
    }
    marks.put(lease.task(), mark);
  }

  @Override
  public synchronized List<StoredKey> read(List<Integer> buckets, List<Key> keys) {
    Set<Integer> wanted = Set.copyOf(buckets);
    return Stream.concat(
            rows.values().stream().filter(row -> wanted.contains(row.key().bucket())),
            keys.stream().map(rows::get).filter(Objects::nonNull))
        .toList();
  }

  @Override
  public synchronized void write(TaskLease lease, long shipping, List<StoredKey> changes)
      throws StoreException {
    Held held = held(lease);
    leases.put(lease.task(), new Held(lease, Math.max(shipping, held.shipping())));
    for (StoredKey row : changes) {
      rows.compute(row.key(), (key, old) -> after(old, row));
    }
  }

  private Held held(TaskLease lease) throws StoreException {
    Held held = leases.get(lease.task());
    if (held == null || !lease.equals(held.lease())) {
      throw StoreException.Refused.leaseTaken();
    }
    return held;
  }

  private static @Nullable StoredKey after(@Nullable StoredKey old, StoredKey row) {
    if (row.before() != null && (old == null || !Arrays.equals(old.value(), row.before()))) {
      throw new IllegalArgumentException("'" + row.key() + "' does not have the value to replace");
    }
    StoredIds ids = row.ids();
    if (row.value() == null || ids == null) {
      return row.value() == null ? null : row.replacing(null);
    }
    StoredIds earlier = old == null ? null : old.ids();
    TreeMap<Long, StoredIds.Segment> segments = new TreeMap<>();
    Stream.concat(
            earlier == null ? Stream.empty() : earlier.segments().stream(), ids.segments().stream())
        .forEach(segment -> segments.put(segment.number(), segment));
    return new StoredKey(
        row.key(),
        row.value(),
        new StoredIds(ids.head(), List.copyOf(segments.tailMap(ids.firstKept()).values())));
  }
}
