package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.store.StoreCatalog;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads an operator's state from outside its topology. It takes no lease, and so disturbs none. */
public final class StoredState {
  private StoredState() {}

  /** As {@link #read}, for other modules: the packaged bridge has a {@link Key} of its own. */
  public static <S> Map<@Nullable Object, List<S>> byKeyValue(
      JdbcAddress address, String topology, String operator) throws IOException {
    Map<@Nullable Object, List<S>> states = new HashMap<>();
    StoredState.<S>read(address, topology, operator)
        .forEach((key, values) -> states.put(key.value(), values));
    return states;
  }

  /** Each key's values, oldest first, for a bolt with no codec and no serializers of its own. */
  static <S> Map<Key, List<S>> read(JdbcAddress address, String topology, String operator)
      throws IOException {
    StateCodec<S> codec = new DefaultCodec<>(new KryoCodec<>(Map.of()));
    Map<Key, List<S>> states = new HashMap<>();
    for (StoredKey row : rows(address, topology, operator)) {
      byte[] state = StoredValue.fromBytes(requireNonNull(row.value())).state();
      if (state != null) {
        states.put(row.key(), WindowPanes.decode(state, codec).values());
      }
    }
    return states;
  }

  public static byte[] withoutShardCount(byte[] state) {
    return BoltLogic.withoutShardCount(state);
  }

  /** A keyed bolt's values, oldest first, as its codec wrote them. */
  public static List<byte[]> panes(byte[] state) {
    return WindowPanes.decode(
            state,
            new StateCodec<byte[]>() {
              @Override
              public byte[] encode(byte[] value) {
                return value;
              }

              @Override
              public byte[] decode(byte[] bytes) {
                return bytes;
              }
            })
        .values();
  }

  public static boolean exists(JdbcAddress address, String topology, String operator)
      throws IOException {
    return !rows(address, topology, operator).isEmpty();
  }

  private static List<StoredKey> rows(JdbcAddress address, String topology, String operator)
      throws IOException {
    try (StoreCatalog store = new StoreCatalog(address)) {
      List<StoredKey> rows = new ArrayList<>();
      store.scan(topology, operator, StoreCatalog.ALL_BUCKETS, rows::add);
      return rows;
    } catch (StoreException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
