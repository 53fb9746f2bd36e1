package io.evenkeel.integration.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.examples.Q5;
import io.evenkeel.examples.SelfJoin;
import io.evenkeel.examples.WindowedWordCount;
import io.evenkeel.harness.internal.RunEnvironment;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.MeasuredRun;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.topology.FeedSpout;
import io.evenkeel.harness.internal.workload.Q5Job;
import io.evenkeel.harness.internal.workload.SelfJoinJob;
import io.evenkeel.harness.internal.workload.TpchSource;
import io.evenkeel.harness.internal.workload.WindowedCountJob;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.trino.tpch.Nation;
import io.trino.tpch.Region;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.storm.daemon.StormCommon;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.utils.Utils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The examples' bolts on Storm, while keys move. */
class WorkloadsTest {
  private static final Duration LONGEST = Duration.ofSeconds(90);
  private static final int TASKS = 6;
  private static final Duration INTERVAL = Duration.ofMillis(200);

  /** Min-table with no tolerance migrates after nearly every interval. */
  private static final Balancing RESTLESS =
      Balancing.defaults().interval(INTERVAL).algorithm("min-table").tolerance(0);

  private static final String Q5_IN_SQL =
      """
      select n_name, sum(l_extendedprice * (1 - l_discount)) as revenue
      from customer, orders, lineitem, supplier, nation, region
      where c_custkey = o_custkey and l_orderkey = o_orderkey and l_suppkey = s_suppkey
        and c_nationkey = s_nationkey and s_nationkey = n_nationkey and n_regionkey = r_regionkey
        and r_name = 'ASIA'
        and o_orderdate >= date '1994-01-01' and o_orderdate < date '1994-01-01' + interval '1' year
      group by n_name
      """;

  private static final String SCHEMA =
      """
      create table region(r_regionkey bigint primary key, r_name varchar);
      create table nation(n_nationkey bigint primary key, n_name varchar, n_regionkey bigint);
      create table supplier(s_suppkey bigint primary key, s_nationkey bigint);
      create table customer(c_custkey bigint primary key, c_nationkey bigint);
      create table orders(o_orderkey bigint primary key, o_custkey bigint, o_orderdate date);
      create table lineitem(
        l_orderkey bigint references orders, l_suppkey bigint,
        l_extendedprice decimal(15, 2), l_discount decimal(15, 2));
      """;

  private static final TpchSource.Spec TPCH = new TpchSource.Spec(0.005, 10_000, TASKS, 1);

  private static RunEnvironment stage;

  @BeforeAll
  static void start() {
    stage = new RunEnvironment(2, true);
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @Test
  void aWindowedCountKeepsTheLastIntervalsOnlyWhileKeysMove() {
    Job job = new WindowedCountJob(6, INTERVAL);
    MeasuredRun run = prepare(job, zipf(), LONGEST);

    RunResult result = migrate(run, "windowed", endOnceKeysHaveMoved(run, "windowed", job));

    assertThat(run.counts().values().stream().mapToLong(Long::longValue).sum())
        .isBetween(1L, result.events() - 1);
  }

  @Test
  void aSelfJoinFindsEachPairOnceWhileKeysMove() {
    // Far less than max pending, so records overtake each other by more than the window.
    int window = 40;
    Job job = new SelfJoinJob(window);
    MeasuredRun run = prepare(job, zipf(), LONGEST);

    RunResult result = migrate(run, "selfjoin", endOnceKeysHaveMoved(run, "selfjoin", job));

    RowSupplier again = zipf();
    List<String> keys =
        Stream.generate(() -> again.next(Duration.ZERO).get(0)).limit(result.events()).toList();
    Map<Object, Long> pairs = new HashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      List<String> before = keys.subList(Math.max(0, i - window), i);
      pairs.merge(keys.get(i), (long) Collections.frequency(before, keys.get(i)), Long::sum);
    }
    assertThat(run.counts()).isEqualTo(pairs);
  }

  @Test
  void q5WithAWindowOverAllDataEqualsTheSqlWhileKeysMove() throws SQLException {
    MeasuredRun run = prepare(new Q5Job(Long.MAX_VALUE), new TpchSource(TPCH, false), null);

    migrate(run, "q5", glimpse -> {});

    assertThat(run.counts()).isNotEmpty().isEqualTo(q5InSql());
  }

  @Test
  void q5WithAShortWindowLeavesOutLateLineItemsWhileKeysMove() throws SQLException {
    MeasuredRun run = prepare(new Q5Job(5000), new TpchSource(TPCH, false), null);

    migrate(run, "q5-short", glimpse -> {});

    assertThat(run.counts()).isNotEmpty().isNotEqualTo(q5InSql());
  }

  @Test
  void aWeightColumnRepeatsAndSkipsRowsUnderFieldsGroupingToo() {
    JsonNode result =
        CliRun.runWithInput(
                "symbol,volume\nA,30\nB,0\nC,0\nB,10\n",
                (Object[])
                    "run selfjoin - --key symbol --weight volume --grouping fields --tasks 2 --json"
                        .split(" "))
            .json("run");

    assertThat(result.get("events").asLong()).isEqualTo(4);
    assertThat(result.get("keys").asLong()).isEqualTo(2);
    assertThat(result.get("wrongKeys").asLong()).isZero();
  }

  @Test
  void whatAJoinCannotDoIsRefusedBeforeStormStarts() {
    CliRun.run("run", "selfjoin", "--zipf", "z=1", "--grouping", "pkg")
        .assertRefused("cannot join");
    CliRun.run("run", "selfjoin", "--zipf", "z=1", "--weight", "w").assertRefused("needs a FILE");
    CliRun.run("run", "q5", "--scale", "0").assertRefused("--scale");
    CliRun.run("run", "q5", "--every", "0").assertRefused("--every");
    CliRun.run("run", "q5", "--zipf", "z=1").assertRefused("--zipf");
    CliRun.run("run", "q5", "tables.csv").assertRefused("tables.csv");
  }

  @Test
  void theExamplesOwnTopologiesAreAcceptedByStorm() throws Exception {
    String url = stage.controller().urls();
    Q5 query = new Q5(Set.of(8L), LocalDate.of(1994, 1, 1), 10);
    IRichSpout texts = spoutOf(new WindowedCountJob(1, INTERVAL));
    Map<String, StormTopology> byLastBolt =
        Map.of(
            "count", WindowedWordCount.topology(texts, 5, url, TASKS, RESTLESS),
            "selfjoin", SelfJoin.topology(spoutOf(new SelfJoinJob(1)), 10, url, TASKS, RESTLESS),
            "revenue", query.topology(spoutOf(new Q5Job(1)), url, TASKS, RESTLESS));

    for (Map.Entry<String, StormTopology> example : byLastBolt.entrySet()) {
      // As Nimbus does: it checks the topology, adds its own streams, and checks the structure.
      StormCommon.systemTopology(Utils.readDefaultConfig(), example.getValue());
      assertThat(example.getValue().get_bolts()).containsKey(example.getKey());
    }
  }

  private static IRichSpout spoutOf(Job job) {
    return new FeedSpout(job.unpacker(List.of()), 0);
  }

  private static RowSupplier zipf() {
    return new ZipfSource(ZipfSpec.parse("keys=300,z=0.8"), TASKS);
  }

  private static MeasuredRun prepare(Job job, RowSupplier source, Duration length) {
    Duration cost = Duration.ofNanos(400_000);
    RunSetup setup =
        new RunSetup(job, RunSetup.Grouping.EVENKEEL, TASKS, 1, cost, length, RESTLESS);
    return new MeasuredRun(setup, source, stage.controller());
  }

  /** But no sooner than after three seconds, so that windows have passed. */
  private static Consumer<MeasuredRun.Glimpse> endOnceKeysHaveMoved(
      MeasuredRun run, String name, Job job) {
    return glimpse -> {
      if (glimpse.elapsed().toSeconds() >= 3
          && stage
              .controller()
              .status(name, job.operators().get(0))
              .filter(status -> status.movedKeys() > 0)
              .isPresent()) {
        run.end();
      }
    };
  }

  private static RunResult migrate(
      MeasuredRun run, String name, Consumer<MeasuredRun.Glimpse> watcher) {
    RunResult result = run.on(stage.storm(), name, watcher);
    assertThat(result.wrongKeys()).isZero();
    assertThat(result.failed()).isZero();
    assertThat(result.movedKeys()).isPositive();
    return result;
  }

  private static Map<Object, Long> q5InSql() throws SQLException {
    try (Connection database = DriverManager.getConnection("jdbc:h2:mem:");
        Statement sql = database.createStatement()) {
      sql.execute(SCHEMA);
      for (Region one : TpchSource.regions()) {
        insert(database, "region values (?, ?)", List.of(one.getRegionKey(), one.getName()));
      }
      for (Nation one : TpchSource.nations()) {
        List<?> values = List.of(one.getNationKey(), one.getName(), one.getRegionKey());
        insert(database, "nation values (?, ?, ?)", values);
      }
      RowSupplier rows = new TpchSource(TPCH, false);
      for (List<String> row = rows.next(Duration.ZERO);
          row != null;
          row = rows.next(Duration.ZERO)) {
        String values =
            switch (row.get(0)) {
              case "ORDERS" -> "?, ?, dateadd(day, cast(? as int), date '1970-01-01')";
              case "LINEITEM" -> "?, ?, cast(? as bigint) * 0.01, cast(? as bigint) * 0.01";
              default -> "?, ?";
            };
        insert(database, row.get(0) + " values (" + values + ")", row.subList(1, row.size()));
      }
      Map<Object, Long> revenue = new HashMap<>();
      ResultSet answer = sql.executeQuery(Q5_IN_SQL);
      while (answer.next()) {
        revenue.put(
            answer.getString(1), answer.getBigDecimal(2).movePointRight(4).longValueExact());
      }
      return revenue;
    }
  }

  private static void insert(Connection database, String into, List<?> values) throws SQLException {
    try (PreparedStatement insert = database.prepareStatement("insert into " + into)) {
      for (int i = 0; i < values.size(); i++) {
        insert.setObject(i + 1, values.get(i));
      }
      insert.execute();
    }
  }
}
