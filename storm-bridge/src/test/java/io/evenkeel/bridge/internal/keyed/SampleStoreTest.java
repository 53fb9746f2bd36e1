package io.evenkeel.bridge.internal.keyed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.store.JdbcStoreBackend;
import io.evenkeel.bridge.internal.store.StoreCatalog;
import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.junit.jupiter.api.Test;

/**
 * The samples of format 2, which are never changed. They have layers and a log, differences, ids
 * with their output, a key that has only ids, and a shard of keyed fields. {@link #main} fills a
 * database, of which they are dumps.
 */
class SampleStoreTest {
  private static final TaskLease FIRST = new TaskLease("first", 1, 0, 1);
  private static final TaskLease LATER = new TaskLease("later", 2, 0, 2);
  private static final int LINES = 40;

  /** Keeps a key's texts, and emits how many and how long they are. */
  static final class Lines extends KeyedBolt<List<String>> {
    @Override
    public void execute(Tuple input, KeyedState<List<String>> state, BasicOutputCollector out) {
      List<String> lines = state.getOrCreate(ArrayList::new);
      lines.add(input.getStringByField("text"));
      out.emit(new Values(lines.size(), String.join("", lines).length()));
    }
  }

  static final class Counts extends BaseBasicBolt {
    private final Map<String, Long> counts = new HashMap<>();
    private int total;

    @Override
    public void execute(Tuple input, BasicOutputCollector out) {
      out.emit(new Values(counts.merge(input.getString(0), 1L, Long::sum), ++total));
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  @Test
  void theSampleOnH2IsReadAndItsTuplesAreStillKnown() throws Exception {
    check(load("jdbc:h2:mem:format2;DB_CLOSE_DELAY=-1", "/state-format-2.sql"));
  }

  @Test
  void theSampleOnPostgresIsReadAndItsTuplesAreStillKnown() throws Exception {
    try (LocalPostgres postgres = new LocalPostgres()) {
      check(load(postgres.url(), "/state-format-2-postgresql.sql"));
    }
  }

  /** Fills the database whose URL is given. */
  public static void main(String[] args) throws StoreException {
    JdbcAddress address = new JdbcAddress(args[0], null);
    OnceTask lines = lines();
    byte[] before = null;
    // Each claim folds the log, so the last round stays in it.
    for (int round = 0, id = 0; round < 4; round++) {
      for (; id < LINES - 3 + round; id++) {
        lines.send(1, id + 1, "long", id, "%010d".formatted(id));
      }
      StoredKey row = rowOf(lines, "long");
      write(address, "lines", row.replacing(before));
      before = row.value();
    }
    lines.send(100, "expired", 0);
    lines.running.logic().expire(lines.entry("expired"));
    try (JdbcStoreBackend store = new JdbcStoreBackend(address, "sample", "lines")) {
      store.write(FIRST, 0, List.of(rowOf(lines, "expired")));
    }

    OnceTask counts = counts();
    counts.send(1, "a", 0);
    counts.send(2, "b", 1);
    write(address, "counts", rowOf(counts, counts.entries.keySet().iterator().next()));
  }

  private static void check(JdbcAddress address) throws StoreException {
    OnceTask lines = restore(address, "lines", lines());
    lines.send(201, "long", 0);
    lines.send(202, "long", LINES - 1);
    lines.send(203, "long", LINES);
    lines.send(204, "expired", 0);
    assertThat(lines.store())
        .filteredOn(said -> said.startsWith("emit"))
        .containsExactly(
            "emit [1, 10] for [201]",
            "emit [40, 400] for [202]",
            "emit [41, 400] for [203]",
            "emit [1, 0] for [204]");
    assertThat(lines.running.view().apply(lines.entry("expired")).state()).isNull();
    assertThat(lines.ids.get(0))
        .as("which a bolt downstream has stored")
        .isEqualTo(-5345582564932174609L);

    OnceTask counts = restore(address, "counts", counts());
    counts.send(201, "a", 0);
    counts.send(202, "a", 2);
    assertThat(counts.store())
        .containsExactly("emit [1, 1] for [201]", "ack 201", "emit [2, 3] for [202]", "ack 202");
  }

  private static OnceTask lines() {
    return new OnceTask(new Lines(), StateOptions.DEFAULTS);
  }

  private static OnceTask counts() {
    return new OnceTask(
        new Counts(),
        StateOptions.DEFAULTS.withKeyedFields(List.of("counts", "total")).withShards(1));
  }

  private static OnceTask restore(JdbcAddress address, String operator, OnceTask task)
      throws StoreException {
    try (JdbcStoreBackend store = new JdbcStoreBackend(address, "sample", operator)) {
      store.claim(LATER, 0);
      List<StoredKey> rows = store.read(List.copyOf(StoreCatalog.ALL_BUCKETS), List.of());
      for (StoredKey row : rows) {
        task.entry(row.key().value())
            .setState(
                task.running
                    .logic()
                    .restore(StoredValue.fromBytes(row.value()).state(), row.ids()));
      }
      store.write(LATER, 0, rows);
    }
    return task;
  }

  private static StoredKey rowOf(OnceTask task, Object key) {
    Object state = task.entry(key).state();
    StoredValue value = new StoredValue(0, 0, task.running.logic().serializeToStore(state));
    return new StoredKey(Key.of(key), value.toBytes(), task.running.logic().takeIds(state));
  }

  private static void write(JdbcAddress address, String operator, StoredKey row)
      throws StoreException {
    try (JdbcStoreBackend store = new JdbcStoreBackend(address, "sample", operator)) {
      store.claim(FIRST, 0);
      store.write(FIRST, 0, List.of(row));
    }
  }

  private static JdbcAddress load(String url, String sample) throws Exception {
    JdbcAddress address = new JdbcAddress(url, null);
    try (InputStream in = SampleStoreTest.class.getResourceAsStream(sample);
        Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.execute(new String(in.readAllBytes(), UTF_8));
    }
    return address;
  }
}
