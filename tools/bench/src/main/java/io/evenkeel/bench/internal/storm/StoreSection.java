package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.internal.inspect.StoreInspector;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.harness.internal.cluster.TempFolder;
import java.io.IOException;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a state store costs: throughput beside memory's, a checkpoint's writing, and a restore. */
final class StoreSection {
  private static final int FEW_KEYS = 10_000;

  private final BenchRunner runner;
  private final int manyKeys;

  /** Sets its topologies apart from all others in the database. */
  private final String mark = "bench-" + UUID.randomUUID().toString().substring(0, 8);

  /** What tuples without a wait reach, and what the database writes for each. */
  record WriteCost(double throughput, double bytesPerTuple) {}

  /**
   * One repeat on one store.
   *
   * @param few with the few keys stored, and tuples for them
   * @param many with the many stored, and the same tuples
   * @param spread with the many stored, and tuples for all
   */
  record StoreRun(
      double throughput,
      double ofMemory,
      double exactlyOnceOfMemory,
      WriteCost few,
      WriteCost many,
      WriteCost spread,
      double hotKeyBytes,
      double restoreSeconds) {}

  private StoreSection(BenchRunner runner, int manyKeys) {
    this.runner = runner;
    this.manyKeys = manyKeys;
  }

  static SectionResult measure(BenchRunner runner, int manyKeys) {
    try (TempFolder folder = new TempFolder()) {
      List<JdbcAddress> stores = runner.effort().stores();
      return new StoreSection(runner, manyKeys)
          .measureOn(
              stores.isEmpty()
                  ? List.of(new JdbcAddress("jdbc:h2:" + folder.path().resolve("state"), null))
                  : stores);
    }
  }

  private SectionResult measureOn(List<JdbcAddress> stores) {
    stores.forEach(store -> delete(store, mark));
    Map<String, List<StoreRun>> runs = new LinkedHashMap<>();
    for (int repeat = 0; repeat < runner.effort().repeats(); repeat++) {
      double memory = throughput(count(), null, repeat);
      for (JdbcAddress store : stores) {
        String name = runner.effort().stores().isEmpty() ? "H2" : store.toString();
        runs.computeIfAbsent(name, first -> new ArrayList<>()).add(run(store, memory, repeat));
      }
    }
    List<TargetCheck> targets = new ArrayList<>();
    runs.forEach(
        (name, own) -> {
          targets.add(
              TargetCheck.atLeast(
                  name + ": throughput over memory's",
                  RepeatedFigure.of(own, StoreRun::ofMemory),
                  0.85));
          targets.add(
              TargetCheck.atLeast(
                  name + ": exactly once, throughput over memory's",
                  RepeatedFigure.of(own, StoreRun::exactlyOnceOfMemory),
                  0.75));
          targets.add(
              TargetCheck.atMost(
                  name + ": bytes a tuple, many keys stored over few",
                  RepeatedFigure.of(
                      own, run -> run.many().bytesPerTuple() / run.few().bytesPerTuple()),
                  1.25));
          targets.add(
              TargetCheck.atMost(
                  name + ": share of a 1 MB key written for a checkpoint",
                  RepeatedFigure.of(own, run -> run.hotKeyBytes() / StoreLoad.HOT_BYTES),
                  0.1));
        });
    return new SectionResult(
        "The steady count with 200 bytes a key, in memory and on a store. Then tuples with no wait,"
            + " on one worker.",
        targets,
        runs,
        table(runs),
        List.of());
  }

  private StoreRun run(JdbcAddress store, double memory, int repeat) {
    double throughput = throughput(count(), store, repeat);
    double once = throughput(count().exactlyOnce(), store, repeat);
    int tuples = manyKeys / 2;
    URI controller = runner.controllerUrl();
    WriteCost hot;
    WriteCost few;
    WriteCost many;
    WriteCost spread;
    runner.announce("store: checkpoints on " + store);
    try (StoreLoad load = new StoreLoad(controller, mark, stateStore(store))) {
      load.createHotKey();
      hot = cost(store, load::touchHotKey);
      load.touchEach(FEW_KEYS);
      load.saturate(FEW_KEYS, tuples / 4);
      few = cost(store, () -> load.saturate(FEW_KEYS, tuples));
      load.touchEach(manyKeys);
      // Folding lags behind, so the first of these still pay for the filling.
      load.saturate(FEW_KEYS, tuples);
      many = cost(store, () -> load.saturate(FEW_KEYS, tuples));
      spread = cost(store, () -> load.saturate(manyKeys, tuples));
    }
    runner.announce("store: restoring from " + store);
    double restore;
    try (StoreLoad load = new StoreLoad(controller, mark, stateStore(store))) {
      // Enough keys to reach every task, which takes no tuple until it has all of its own.
      long lost = load.touchEach(StoreLoad.PENDING / 4);
      restore = load.secondsUp();
      if (lost + load.touchEach(FEW_KEYS) > 0) {
        throw new FailureException("store: keys were not restored from " + store);
      }
    }
    delete(store, mark);
    return new StoreRun(
        throughput,
        throughput / memory,
        once / memory,
        few,
        many,
        spread,
        hot.bytesPerTuple(),
        restore);
  }

  private BenchWorkload count() {
    BenchWorkload steady = BenchWorkload.steady(runner.effort());
    return steady.varied(mark, steady.tasks(), steady.length(), 0).withState(StoreLoad.STATE_BYTES);
  }

  private double throughput(BenchWorkload workload, @Nullable JdbcAddress store, int repeat) {
    Balancing balancing =
        runner.balancing().store(store == null ? StateStore.memory() : stateStore(store));
    Map.Entry<String, BenchRunner.Outcome> ended =
        runner.drive(
            workload,
            GroupingPeer.LEAN,
            balancing,
            repeat,
            live -> Map.entry(live.name(), live.outcome()));
    if (store != null) {
      delete(store, ended.getKey());
    }
    return PeerComparison.throughput(ended.getValue().result());
  }

  private TextTable table(Map<String, List<StoreRun>> runs) {
    TextTable table =
        new TextTable(
            Stream.concat(Stream.of("figure"), runs.keySet().stream()).toArray(String[]::new));
    BiConsumer<String, ToDoubleFunction<StoreRun>> row =
        (what, figure) ->
            table.row(
                Stream.concat(
                        Stream.of(what),
                        runs.values().stream().map(own -> RepeatedFigure.of(own, figure).text(0)))
                    .toArray());
    BiConsumer<String, Function<StoreRun, WriteCost>> rows =
        (what, cost) -> {
          row.accept(what + ": tuples/s", run -> cost.apply(run).throughput());
          row.accept(what + ": bytes a tuple", run -> cost.apply(run).bytesPerTuple());
        };
    String few = fixed(FEW_KEYS, 0);
    String many = fixed(manyKeys, 0);
    row.accept("count: tuples/s", StoreRun::throughput);
    row.accept(
        "count, exactly once: tuples/s",
        run -> run.throughput() / run.ofMemory() * run.exactlyOnceOfMemory());
    row.accept("count in memory: tuples/s", run -> run.throughput() / run.ofMemory());
    rows.accept(few + " of " + few + " keys", StoreRun::few);
    rows.accept(few + " of " + many + " keys", StoreRun::many);
    rows.accept(many + " of " + many + " keys", StoreRun::spread);
    row.accept("a 1 MB key: bytes a checkpoint", StoreRun::hotKeyBytes);
    row.accept("restoring " + many + " keys: ms", run -> 1000 * run.restoreSeconds());
    return table;
  }

  private static WriteCost cost(JdbcAddress store, LongSupplier work) {
    long before = bytesWritten(store);
    long begun = System.nanoTime();
    double tuples = (double) work.getAsLong();
    double seconds = (double) (System.nanoTime() - begun) / 1e9;
    return new WriteCost(tuples / seconds, (double) (bytesWritten(store) - before) / tuples);
  }

  /** By the database's own count: H2's file, or PostgreSQL's write-ahead log. */
  private static long bytesWritten(JdbcAddress store) {
    String sql =
        store.url().startsWith("jdbc:h2:")
            ? "SELECT COALESCE(MAX(SETTING_VALUE), '0') FROM INFORMATION_SCHEMA.SETTINGS"
                + " WHERE SETTING_NAME = 'info.FILE_WRITE_BYTES'"
            : "SELECT pg_current_wal_insert_lsn() - '0/0'";
    try (Connection connection = DriverManager.getConnection(store.url(), store.properties());
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(sql)) {
      row.next();
      return row.getLong(1);
    } catch (SQLException e) {
      throw new FailureException(store + ": " + store.describe(e));
    }
  }

  private static StateStore stateStore(JdbcAddress address) {
    String variable = address.passwordVariable();
    StateStore store = StateStore.jdbc(address.url());
    return variable == null ? store : store.passwordFromEnv(variable);
  }

  private static void delete(JdbcAddress address, String topology) {
    try (StoreInspector store = new StoreInspector(address)) {
      store.delete(topology, true);
    } catch (IOException e) {
      throw new FailureException(address + ": " + e.getMessage());
    }
  }
}
