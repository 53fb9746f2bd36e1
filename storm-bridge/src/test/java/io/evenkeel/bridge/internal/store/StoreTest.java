package io.evenkeel.bridge.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.MemoryStoreBackend;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each store keeps the same promises. */
class StoreTest {
  private static final Key KEY = Key.of("key");
  private static final TaskLease FIRST = new TaskLease("run", 10, 0, 1);
  private static final TaskLease SECOND = new TaskLease("run", 10, 0, 2);

  private static LocalPostgres postgres;

  @TempDir Path folder;

  private final List<JdbcStoreBackend> opened = new ArrayList<>();
  private final String topology = "it's \"" + UUID.randomUUID();

  @BeforeAll
  static void startPostgres() throws IOException {
    postgres = new LocalPostgres();
  }

  @AfterAll
  static void stopPostgres() throws IOException {
    postgres.close();
  }

  @AfterEach
  void close() {
    opened.forEach(JdbcStoreBackend::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "h2", "postgres"})
  void rowsOfAnyKeyAreWrittenReplacedRemovedAndFoundByBucketOrKey(String kind) throws Exception {
    byte[] noise = new byte[100_000];
    new Random(1).nextBytes(noise);
    List<Key> keys =
        Stream.of(noise, null, "", "\0'\ud800", 1, List.of("a", 2.5)).map(Key::of).toList();
    StoreBackend store = open(kind);
    store.claim(FIRST, 0);

    store.write(FIRST, 0, keys.stream().map(key -> row(key, 1)).toList());
    store.write(FIRST, 0, List.of(row(keys.get(0), 2), new StoredKey(keys.get(2), null)));

    assertThat(values(store.read(List.of(), keys))).containsExactly(2, 1, 1, 1, 1);
    assertThat(store.read(List.of(keys.get(3).bucket()), List.of()))
        .extracting(StoredKey::key)
        .containsExactly(keys.get(3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "h2", "postgres"})
  void aFormerHolderCannotWriteNorClaimWithARoutingFromBeforeAShipment(String kind)
      throws Exception {
    StoreBackend store = open(kind);
    store.claim(FIRST, 0);
    store.claim(SECOND, 0);
    store.write(SECOND, 5, List.of(row(KEY, 2)));
    store.write(SECOND, 0, List.of());

    assertThatThrownBy(() -> store.write(FIRST, 0, List.of(row(KEY, 1))))
        .isInstanceOf(StoreException.Refused.class);
    assertThatThrownBy(() -> store.claim(FIRST, 4)).hasMessageContaining("moved keys since");
    store.claim(FIRST, 5);
    assertThatThrownBy(() -> store.claim(SECOND, 4)).hasMessageContaining("moved keys since");
    assertThat(values(store.read(List.of(), List.of(KEY)))).containsExactly(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "h2", "postgres"})
  void ofTwoTasksThatDisagreeOnACommitOnlyOneWritesAndANewOnePrevails(String kind)
      throws Exception {
    StoreBackend store = open(kind);
    TaskLease gainer = new TaskLease("run", 10, 1, 3);
    RoutingMark aborted = new RoutingMark(7, 2);
    store.claim(FIRST, 0);
    store.claim(gainer, 0);
    store.agree(FIRST, new RoutingMark(5, 2), true);
    store.agree(gainer, new RoutingMark(7, 3), false);
    store.write(gainer, 7, List.of(row(KEY, 1)));

    assertThatThrownBy(() -> store.agree(FIRST, aborted, false))
        .hasMessageContaining("lost a commit");
    store.claim(SECOND, 7);
    store.agree(SECOND, aborted, true);

    assertThatThrownBy(() -> store.write(gainer, 0, List.of(row(KEY, 3))))
        .hasMessageContaining("taken this task's lease");
    assertThatThrownBy(() -> store.claim(gainer, 6)).hasMessageContaining("moved keys since");
    store.write(SECOND, 0, List.of(row(KEY, 2)));
    assertThat(values(store.read(List.of(), List.of(KEY)))).containsExactly(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "h2", "postgres"})
  void aNewSubmissionFindsTheStateAndShutsOutEveryTaskOfTheOld(String kind) throws Exception {
    StoreBackend store = open(kind);
    store.claim(FIRST, 0);
    store.write(FIRST, 99, List.of(row(KEY, 1)));

    store.claim(new TaskLease("next", 11, 3, 3), 0);

    assertThatThrownBy(() -> store.write(FIRST, 0, List.of(row(KEY, 2))))
        .isInstanceOf(StoreException.Refused.class);
    assertThatThrownBy(() -> store.claim(SECOND, 99)).hasMessageContaining("later submission");
    store.claim(new TaskLease("next", 11, 0, 4), 0);
    assertThat(values(store.read(List.of(KEY.bucket()), List.of()))).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void noWriteGetsInAfterAClaimThatRacesIt(String kind) throws Exception {
    StoreBackend zombie = open(kind);
    StoreBackend successor = open(kind);
    for (int round = 0; round < 20; round++) {
      zombie.claim(FIRST, 0);
      zombie.write(FIRST, 0, List.of(row(KEY, 0)));
      CompletableFuture<Integer> last = CompletableFuture.supplyAsync(() -> writeOn(zombie));

      successor.claim(SECOND, 0);

      assertThat(values(successor.read(List.of(), List.of(KEY)))).containsExactly(last.join());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void operatorsDoNotSeeEachOthersKeys(String kind) throws Exception {
    StoreBackend store = open(kind);
    store.claim(FIRST, 0);
    store.write(FIRST, 0, List.of(row(KEY, 1)));

    try (JdbcStoreBackend other = new JdbcStoreBackend(address(kind), topology, "other")) {
      assertThat(other.read(List.of(KEY.bucket()), List.of(KEY))).isEmpty();
    }
  }

  @Test
  void aLaterFormatIsRefused() throws Exception {
    open("h2").claim(FIRST, 0);
    try (Connection connection = DriverManager.getConnection(address("h2").url())) {
      ConnectionPool.update(connection, "UPDATE evenkeel_state_format SET format = 3");
    }

    assertThatThrownBy(() -> open("h2").claim(SECOND, 0))
        .isInstanceOf(StoreException.Refused.class)
        .hasMessageContaining("format 3");
  }

  @Test
  void errorsNameTheCauseAndNeverThePassword() {
    String url = postgres.url("absent") + "&password=s3cret";
    try (JdbcStoreBackend store = new JdbcStoreBackend(new JdbcAddress(url, null), "t", "o")) {
      assertThatThrownBy(() -> store.claim(FIRST, 0))
          .hasMessageContaining("absent")
          .hasMessageNotContaining("s3cret");
    }
    assertThat(StateStore.jdbc(url).toString()).doesNotContain("s3cret");
    assertThatThrownBy(() -> StateStore.jdbc("jdbc:mysql://me:s3cret@db/x?password=s3cret"))
        .hasMessageContaining("jdbc:mysql://db/x")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(
            () -> new JdbcStoreBackend(new JdbcAddress(url, "NO_SUCH_VARIABLE"), "t", "o"))
        .hasMessageContaining("NO_SUCH_VARIABLE");
  }

  /** Answers the last value that the store took. */
  private static int writeOn(StoreBackend store) {
    for (int value = 0; ; value++) {
      try {
        store.write(FIRST, 0, List.of(row(KEY, value + 1)));
      } catch (StoreException e) {
        assertThat(e).isInstanceOf(StoreException.Refused.class);
        return value;
      }
    }
  }

  private StoreBackend open(String kind) {
    if (kind.equals("memory")) {
      return new MemoryStoreBackend();
    }
    opened.add(new JdbcStoreBackend(address(kind), topology, "count"));
    return opened.get(opened.size() - 1);
  }

  private JdbcAddress address(String kind) {
    return new JdbcAddress(
        kind.equals("h2") ? "jdbc:h2:" + folder.resolve("state") : postgres.url(), null);
  }

  private static StoredKey row(Key key, int value) {
    return new StoredKey(key, ByteBuffer.allocate(Integer.BYTES).putInt(value).array());
  }

  private static List<Integer> values(List<StoredKey> rows) {
    return rows.stream().map(row -> ByteBuffer.wrap(row.value()).getInt()).toList();
  }
}
