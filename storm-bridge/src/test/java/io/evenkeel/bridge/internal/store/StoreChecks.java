package io.evenkeel.bridge.internal.store;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the store's tests share. */
final class StoreChecks {
  static final List<Integer> BUCKETS = List.copyOf(StoreCatalog.ALL_BUCKETS);

  private StoreChecks() {}

  static byte[] noise(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** The same rows for the same arguments. */
  static List<StoredKey> rows(int count, int bytes) {
    Random random = new Random(count);
    return IntStream.range(0, count)
        .mapToObj(key -> new StoredKey(Key.of(key), noise(random, bytes)))
        .toList();
  }

  /** Rows in a form that compares by value. */
  static Map<Key, List<Object>> contents(List<StoredKey> rows) {
    return rows.stream().collect(Collectors.toMap(StoredKey::key, StoreChecks::parts));
  }

  static Map<Key, List<Object>> scan(JdbcAddress address, String topology) throws StoreException {
    List<StoredKey> rows = new ArrayList<>();
    try (StoreCatalog catalog = new StoreCatalog(address)) {
      catalog.scan(topology, "count", StoreCatalog.ALL_BUCKETS, rows::add);
    }
    return contents(rows);
  }

  private static List<Object> parts(StoredKey row) {
    List<Object> parts = new ArrayList<>(List.of(ByteBuffer.wrap(row.value())));
    if (row.ids() != null) {
      parts.add(ByteBuffer.wrap(row.ids().head()));
      parts.add(
          row.ids().segments().stream()
              .collect(
                  Collectors.toMap(
                      StoredIds.Segment::number, each -> ByteBuffer.wrap(each.bytes()))));
    }
    return parts;
  }
}
