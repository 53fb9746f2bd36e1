package io.evenkeel.bridge.internal.keyed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.store.JdbcStoreBackend;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.h2.tools.RunScript;
import org.junit.jupiter.api.Test;

/**
 * What a released version stored must stay readable, so a sample is never changed. A new format
 * gets a sample of its own, as in {@link SampleStoreTest}.
 */
class StoredFormatTest {
  private static final long OPEN_MILLIS = 1_700_000_020_000L;
  private static final Map<Key, List<Object>> SAMPLE =
      Map.of(
          Key.of("ATL"), List.of(16_898L),
          Key.of(List.of("é", 7)), List.of("older", "newer"),
          Key.of(null), List.of(new TreeMap<>(Map.of("a", 1.5))),
          Key.of(new byte[] {1, 2}), List.of(new Visits("home", 3)));

  static final class Visits {
    final String page;
    final int count;

    Visits(String page, int count) {
      this.page = page;
      this.count = count;
    }
  }

  /** {@link Visits} with one more field. Its name is alike, so that bytes can be edited. */
  static final class Guests {
    boolean added;
    String page;
    int count;
  }

  @Test
  void theSampleOfFormat1IsRead() throws Exception {
    JdbcAddress address = new JdbcAddress("jdbc:h2:mem:sample", null);
    try (Connection connection = DriverManager.getConnection(address.url());
        Reader script =
            new InputStreamReader(getClass().getResourceAsStream("/state-format-1.sql"), UTF_8);
        JdbcStoreBackend store = new JdbcStoreBackend(address, "sample", "count")) {
      RunScript.execute(connection, script);

      Map<Key, List<Object>> read = StoredState.read(address, "sample", "count");
      assertThat(read).containsOnlyKeys(SAMPLE.keySet());
      SAMPLE.forEach(
          (key, values) -> assertThat(read.get(key)).usingRecursiveComparison().isEqualTo(values));
      TaskLease lease = new TaskLease("later", 2, 0, 2);
      store.claim(lease, 0);
      StoredKey row = store.read(List.of(), List.of(Key.of("ATL"))).get(0);
      assertThat(StoredValue.fromBytes(row.value()).openMillis()).isEqualTo(OPEN_MILLIS);
      assertThat(StoredValue.fromBytes(row.value()).lastTupleMillis())
          .isEqualTo(OPEN_MILLIS - 10_000);
      store.write(lease, 0, List.of(row));
    }
  }

  @Test
  void stateIsReadByASubmissionThatRegistersOtherClassesOrHasAddedAField() {
    byte[] bytes = registering(Visits.class).encode(new Visits("home", 3));
    byte[] renamed =
        new String(bytes, StandardCharsets.ISO_8859_1)
            .replace("Visit", "Guest")
            .getBytes(StandardCharsets.ISO_8859_1);

    assertThat(registering(Guests.class, Visits.class).decode(bytes))
        .isInstanceOf(Visits.class)
        .hasFieldOrPropertyWithValue("count", 3);
    assertThat(registering().decode(renamed))
        .isInstanceOf(Guests.class)
        .hasFieldOrPropertyWithValue("page", "home")
        .hasFieldOrPropertyWithValue("count", 3);
  }

  @Test
  void aWindowCanBeAddedButNotRemovedFromUnderSeveralValues() {
    StateCodec<Object> codec = registering();
    StateLayout<Object> plain = StateLayout.of(0);
    StateLayout<Object> windowed = StateLayout.of(3);

    assertThat(windowed.current(windowed.decode(plain.encode(5L, codec), codec))).isEqualTo(5L);
    assertThatThrownBy(() -> plain.decode(panes(List.of(1L, 2L)), codec))
        .hasMessageContaining("no window");
  }

  private static byte[] panes(List<Object> values) {
    WindowPanes<Object> panes = new WindowPanes<>();
    for (Object value : values) {
      panes.slide(values.size());
      panes.setCurrent(value);
    }
    return panes.encode(registering());
  }

  private static StateCodec<Object> registering(Class<?>... classes) {
    return new DefaultCodec<>(
        new KryoCodec<>(
            Map.of(
                Config.TOPOLOGY_KRYO_REGISTER, Stream.of(classes).map(Class::getName).toList())));
  }
}
