package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.StoreChecks.BUCKETS;
import static io.evenkeel.bridge.internal.store.StoreChecks.contents;
import static io.evenkeel.bridge.internal.store.StoreChecks.noise;
import static io.evenkeel.bridge.internal.store.StoreChecks.rows;
import static io.evenkeel.bridge.internal.store.StoreChecks.scan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.MemoryStoreBackend;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The log and its folds, the move from format 1, and deleting, on both databases. */
class LayoutStoreTest {
  private static final TaskLease LEASE = new TaskLease("new", 10, 0, 1);
  private static LocalPostgres postgres;

  @TempDir Path folder;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final Random random = new Random(1);
  private JdbcAddress address;
  private ConnectionPool connections;

  @BeforeAll
  static void startPostgres() throws IOException {
    postgres = new LocalPostgres();
  }

  @AfterAll
  static void stopPostgres() throws IOException {
    postgres.close();
  }

  @AfterEach
  void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void rowsAreThoseOfMemoryWhereverFoldsStopAndHoweverTheyRace(String kind) throws Exception {
    connect(kind);
    StoreBackend store = claim("t", LEASE);
    MemoryStoreBackend model = new MemoryStoreBackend();
    model.claim(LEASE, 0);
    List<Key> keys = IntStream.range(0, 12).mapToObj(Key::of).toList();
    List<LogFold> folds = new ArrayList<>(List.of(fold(Long.MAX_VALUE), fold(Long.MAX_VALUE)));
    for (int round = 0; round < 80; round++) {
      List<StoredKey> rows = new ArrayList<>();
      for (Key key : keys) {
        if (random.nextInt(3) == 0) {
          rows.add(change(key, model.read(List.of(), List.of(key)), round));
        }
      }
      store.write(LEASE, 0, rows);
      model.write(LEASE, 0, rows);
      int worker = random.nextInt(2);
      if (folds.get(worker).isOver() || random.nextInt(8) == 0) {
        folds.set(worker, fold(random.nextInt(8 << 20)));
      } else {
        folds.get(worker).advance(connections);
      }
      assertThat(
              contents(store.read(List.of(), keys)).equals(contents(model.read(List.of(), keys))))
          .as("the same after round %d", round)
          .isTrue();
    }
    assertThat(number("SELECT step FROM evenkeel_fold")).isGreaterThan(10);
    assertThat(
            contents(claim("t", LEASE).read(BUCKETS, List.of()))
                .equals(contents(model.read(BUCKETS, List.of()))))
        .isTrue();
  }

  @Test
  void aLargeKeyCostsItsChangesAndOthersDoNotMakeAFoldRewriteIt() throws Exception {
    connect("h2");
    StoreBackend store = claim("t", LEASE);
    StoredKey row = new StoredKey(Key.of("hot"), noise(random, 1_000_000));
    store.write(LEASE, 0, List.of(row));
    fold(Long.MAX_VALUE).finish(connections);
    for (int checkpoint = 0; checkpoint < 20; checkpoint++) {
      byte[] next = row.value().clone();
      next[random.nextInt(next.length)]++;
      row = new StoredKey(row.key(), next).replacing(row.value());
      store.write(LEASE, 0, List.of(row));
    }
    assertThat(bytesIn("evenkeel_log")).isLessThan(20 * 50);

    fold(Long.MAX_VALUE).finish(connections);
    assertThat(number("SELECT COUNT(*) FROM evenkeel_layer")).isEqualTo(2);
    assertThat(store.read(List.of(), List.of(row.key())).get(0).value()).isEqualTo(row.value());
  }

  @Test
  void layersStayWithinThreeTimesTheStateAndGoWithIt() throws Exception {
    connect("h2");
    StoreBackend store = claim("t", LEASE);
    List<StoredKey> rows = rows(20, 10_000);
    for (int round = 0; round < 12; round++) {
      store.write(LEASE, 0, rows);
      fold(Long.MAX_VALUE).finish(connections);
      assertThat(bytesIn("evenkeel_layer")).isBetween(200_000L, 600_000L);
    }
    store.write(LEASE, 0, rows.stream().map(row -> new StoredKey(row.key(), null)).toList());
    fold(Long.MAX_VALUE).finish(connections);
    assertThat(bytesIn("evenkeel_layer") + bytesIn("evenkeel_log")).isZero();
  }

  @Test
  void aDifferenceFromAnotherValueIsFoundAndNotReadAsState() throws Exception {
    connect("h2");
    StoreBackend store = claim("t", LEASE);
    byte[] other = noise(random, 10_000);
    store.write(LEASE, 0, List.of(new StoredKey(Key.of(1), noise(random, 10_000))));
    store.write(LEASE, 0, List.of(new StoredKey(Key.of(1), other).replacing(other)));

    assertThatThrownBy(() -> store.read(List.of(), List.of(Key.of(1))))
        .hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void theSampleOfFormat1MovesWholeWhileItsReleaseGoesOnWithOtherTopologies(String kind)
      throws Exception {
    connectToSample(kind);
    Map<Key, List<Object>> sample = scan(address, "sample");
    FirstRelease neighbour = new FirstRelease(connections, "neighbour", "old", 5);
    FirstRelease former = new FirstRelease(connections, "sample", "first", 1);
    assertThat(neighbour.claim() && neighbour.write(rows(3, 8)) && former.claim()).isTrue();

    StoreBackend store = claim("sample", LEASE);

    assertThat(contents(store.read(BUCKETS, List.of()))).hasSize(4).isEqualTo(sample);
    assertThat(StoredState.byKeyValue(address, "sample", "count"))
        .containsEntry("ATL", List.of(16_898L));
    assertThat(former.rowCount()).isZero();
    assertThat(former.write(rows(1, 8)) || former.claim()).as("a zombie").isFalse();
    assertThat(new FirstRelease(connections, "sample", "later", 99).claim())
        .as("a rollback")
        .isFalse();
    assertThat(neighbour.write(rows(4, 8).subList(3, 4)) && neighbour.claim()).isTrue();
    assertThat(scan(address, "neighbour")).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void anEarlierSubmissionLeavesALaterOneOfTheOldReleaseAlone(String kind) throws Exception {
    connectToSample(kind);
    FirstRelease running = new FirstRelease(connections, "sample", "later", 99);
    assertThat(running.claim()).isTrue();

    assertThatThrownBy(() -> claim("sample", LEASE)).hasMessageContaining("later submission");

    assertThat(running.write(rows(1, 8))).isTrue();
    assertThat(running.rowCount()).isEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void aMoveThatEndsHalfwayIsReadWholeAndFinishedByTheNextWorker(String kind) throws Exception {
    connectToSample(kind);
    FirstRelease old = new FirstRelease(connections, "t", "old", 5);
    List<StoredKey> rows = rows(100, 100_000);
    assertThat(old.claim() && old.write(rows)).isTrue();
    int next =
        connections.transact(
            connection -> {
              StoreSchema.prepare(connection, address.dialect());
              new TaskLeases(connection, old.id(connection)).claim(LEASE, 0);
              return new FirstFormatRows(connection, old.id(connection)).moveFrom(0);
            });
    assertThatThrownBy(
            () ->
                connections.transact(
                    connection -> {
                      new FirstFormatRows(connection, old.id(connection)).moveFrom(next);
                      throw new StoreException("killed before its commit");
                    }))
        .hasMessageContaining("killed");

    assertThat(old.rowCount()).isBetween(50L, 60L);
    assertThat(scan(address, "t").equals(contents(rows))).isTrue();
    assertThat(contents(claim("t", LEASE).read(BUCKETS, List.of())).equals(contents(rows)))
        .isTrue();
    assertThat(old.rowCount()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void onlyAnEndedTopologyIsDeletedAndAllOfIt(String kind) throws Exception {
    connect(kind);
    JdbcStoreBackend closed = claim("closed", LEASE);
    closed.write(LEASE, 0, rows(5, 8));
    fold(Long.MAX_VALUE).finish(connections);
    closed.write(LEASE, 0, rows(6, 8));
    StoreCatalog catalog = keep(new StoreCatalog(address));
    assertThatThrownBy(() -> catalog.delete("closed", true)).hasMessageContaining("is running");
    closed.close();
    StoreBackend silent = claim("silent", LEASE);
    silent.write(LEASE, 0, rows(2, 8));

    assertThat(catalog.delete("closed", false)).hasSize(1);

    assertThat(scan(address, "silent")).hasSize(2);
    assertThat(bytesIn("evenkeel_layer")).isZero();
    assertThat(number("SELECT COUNT(*) FROM evenkeel_log")).isOne();
    connections.transact(
        connection -> {
          ConnectionPool.update(
              connection, "UPDATE evenkeel_task SET seen = seen - INTERVAL '31' SECOND");
          assertThat(
                  new TaskLeases(connection, number("SELECT id FROM evenkeel_operator"))
                      .anyRunning())
              .isFalse();
          return ConnectionPool.update(
              connection, "UPDATE evenkeel_task SET seen = NULL, holder = 0");
        });
    assertThat(catalog.delete("silent", false)).hasSize(1);
    assertThatThrownBy(() -> silent.write(LEASE, 0, rows(1, 8)))
        .isInstanceOf(StoreException.Refused.class);
    assertThat(catalog.operators()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2", "postgres"})
  void stateOfFormat1IsDeletedOnlyByForceWhileItsReleaseIsConnected(String kind) throws Exception {
    connectToSample(kind);
    keep(
        DriverManager.getConnection(
            address.url() + (kind.equals("h2") ? "" : "&ApplicationName=evenkeel")));
    StoreCatalog catalog = keep(new StoreCatalog(address));

    assertThatThrownBy(() -> catalog.delete("sample", false)).hasMessageContaining("--force");
    assertThat(catalog.delete("sample", true)).hasSize(1);
    assertThat(number("SELECT COUNT(*) FROM evenkeel_state")).isZero();
  }

  /** A random write: a removal, a new value, or a few changed bytes; with or without ids. */
  private StoredKey change(Key key, List<StoredKey> stored, int round) {
    byte[] before = stored.isEmpty() ? null : stored.get(0).value();
    if (random.nextInt(8) == 0) {
      return new StoredKey(key, null);
    }
    boolean fresh = before == null || random.nextInt(4) == 0;
    byte[] value =
        fresh
            ? noise(random, 1 + random.nextInt(300_000))
            : Arrays.copyOf(before, before.length + random.nextInt(3));
    value[random.nextInt(value.length)]++;
    StoredIds ids =
        new StoredIds(
            noise(random, 4),
            round / 20 * 20 - 5,
            List.of(new StoredIds.Segment(round - random.nextInt(3), noise(random, 9))));
    return new StoredKey(key, value, random.nextInt(6) == 0 ? null : ids, before);
  }

  private void connect(String kind) throws SQLException {
    String url = "jdbc:h2:" + folder.resolve("state");
    if (kind.equals("postgres")) {
      try (Connection admin = postgres.connect()) {
        ConnectionPool.execute(
            admin, List.of("DROP SCHEMA public CASCADE", "CREATE SCHEMA public"));
      }
      url = postgres.url();
    }
    address = new JdbcAddress(url, null);
    connections = keep(new ConnectionPool(address));
  }

  private void connectToSample(String kind) throws Exception {
    connect(kind);
    FirstRelease.loadSample(
        connections, kind.equals("h2") ? "/state-format-1.sql" : "/state-format-1-postgresql.sql");
  }

  private JdbcStoreBackend claim(String topology, TaskLease lease) throws StoreException {
    JdbcStoreBackend store = keep(new JdbcStoreBackend(address, topology, "count"));
    store.claim(lease, 0);
    return store;
  }

  /** Of the only operator. */
  private LogFold fold(long maxWeight) throws StoreException {
    long id = number("SELECT id FROM evenkeel_operator");
    return connections.snapshot(connection -> new LogFold(connection, id, maxWeight));
  }

  private long bytesIn(String table) throws StoreException {
    return number("SELECT SUM(OCTET_LENGTH(changes)) FROM " + table);
  }

  private long number(String sql) throws StoreException {
    return connections.snapshot(connection -> ConnectionPool.number(connection, sql)).orElseThrow();
  }

  private <R extends AutoCloseable> R keep(R resource) {
    opened.push(resource);
    return resource;
  }
}
