package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * What a migration costs the keys that move, and those that do not. Once the operator is balanced,
 * half of the seconds have two migrations, and the rest none. Each migration swaps keys of nearly
 * equal load, so the balance stays as it is and only the migration can change a latency.
 */
final class PauseSection {
  /** These ranks have a tenth of the load. */
  private static final int FIRST_RANK = 17;

  private static final int LAST_RANK = 56;
  private static final Duration HALF_SECOND = Duration.ofMillis(500);
  private static final Duration REST = Duration.ofSeconds(3);
  private static final int BALANCINGS = 2;

  /**
   * A migration ends at its commit, but a gainer keeps new tuples until the old ones are forwarded.
   */
  private static final long FORWARDING_MILLIS = 20;

  private final LiveRun live;
  private final BenchEffort effort;
  private final Set<MigrationRecord> migrations = new HashSet<>();

  /** By when each second began on the wall clock: whether it had migrations. */
  private final NavigableMap<Long, Boolean> seconds = new TreeMap<>();

  /** The keys that move, each beside the one that it swaps with. */
  private final List<TableEntry> places = new ArrayList<>();

  /**
   * One run's latencies in ms.
   *
   * @param firstMigration how long the first of the warm-up took
   * @param pauseP99 from Pause to the outcome, as the senders saw it
   * @param pausedP99 of the moving keys' tuples that were due while a migration was open
   * @param othersDuringP99 of the other keys' tuples that were due then
   * @param othersWithP99 of the other keys in the seconds with migrations
   */
  record Latencies(
      int migrations,
      double firstMigration,
      double migrationP50,
      double pauseP99,
      long pausedTuples,
      double pausedP50,
      double pausedP99,
      double othersDuringP99,
      double othersWithP99,
      double othersWithoutP99) {}

  private PauseSection(LiveRun live, BenchEffort effort) {
    this.live = live;
    this.effort = effort;
  }

  static SectionResult measure(BenchRunner runner) {
    BenchEffort effort = runner.effort();
    double rate = ComparisonSections.offeredRate(runner);
    Duration length = settling(effort).plus(effort.length().multipliedBy(2));
    BenchWorkload workload =
        BenchWorkload.steady(effort)
            .varied("pause", BenchWorkload.TASKS, length, rate)
            .withoutPolling();
    List<Latencies> runs = new ArrayList<>();
    for (int repeat = 0; repeat < effort.repeats(); repeat++) {
      Balancing manual = runner.balancing().interval(effort.fineIntervals(1)).manual();
      runs.add(
          runner.drive(
              workload,
              GroupingPeer.LEAN,
              manual,
              repeat,
              on -> new PauseSection(on, effort).run()));
    }
    Map<String, RepeatedFigure> tails = new LinkedHashMap<>();
    tails.put("moving keys, paused", RepeatedFigure.of(runs, Latencies::pausedP99));
    tails.put("others, during the pause", RepeatedFigure.of(runs, Latencies::othersDuringP99));
    tails.put("others, with migrations", RepeatedFigure.of(runs, Latencies::othersWithP99));
    tails.put("others, without", RepeatedFigure.of(runs, Latencies::othersWithoutP99));
    TextTable table = new TextTable("figure", "value");
    tails.forEach((name, tail) -> table.row("p99 ms: " + name, tail.text(1)));
    table.row("p50 ms: moving keys, paused", RepeatedFigure.of(runs, Latencies::pausedP50).text(1));
    table.row(
        "p99 ms: Pause to outcome, warm-up included",
        RepeatedFigure.of(runs, Latencies::pauseP99).text(1));
    table.row("p50 ms: a migration", RepeatedFigure.of(runs, Latencies::migrationP50).text(0));
    table.row(
        "ms: the warm-up's first", RepeatedFigure.of(runs, Latencies::firstMigration).text(0));
    table.row("migrations", RepeatedFigure.of(runs, Latencies::migrations).text(0));
    table.row("paused tuples", RepeatedFigure.of(runs, run -> (double) run.pausedTuples()).text(0));
    RepeatedFigure others =
        RepeatedFigure.of(runs, run -> run.othersWithP99() / run.othersWithoutP99());
    return new SectionResult(
        "A count at %s tuples a second, 70%% load. In half of the seconds, two migrations each move a tenth of the load."
            .formatted(fixed(rate, 0)),
        List.of(
            TargetCheck.atMost(
                "p99 ms of a paused tuple", RepeatedFigure.of(runs, Latencies::pausedP99), 50),
            TargetCheck.atMost("other keys' p99, with over without", others, 1.2)),
        runs,
        table,
        List.of(
            SvgChart.bars("p99 latency in ms", "tuples", List.copyOf(tails.keySet()))
                .series(
                    "median",
                    tails.values().stream().mapToDouble(RepeatedFigure::median).toArray())));
  }

  /** Time to balance, to warm up with migrations back to back, and to work off what queued. */
  private static Duration settling(BenchEffort effort) {
    return effort.fineIntervals(3L * BALANCINGS).plus(effort.length().dividedBy(2)).plus(REST);
  }

  private Latencies run() {
    OperatorId id = live.operator();
    for (int round = 1;
        round <= BALANCINGS && live.reach(effort.fineIntervals(3L * round));
        round++) {
      complete(id, live.actors().rebalance(id));
    }
    for (int rank = FIRST_RANK; rank < LAST_RANK; rank += 2) {
      List<TableEntry> pair = List.of(locate(id, rank), locate(id, rank + 1));
      places.addAll(pair.get(0).task() == pair.get(1).task() ? List.of() : pair);
    }
    Duration start = settling(effort);
    swap(id, Duration.ZERO);
    double firstMillis = medianMillis();
    while (live.run().elapsed().compareTo(start.minus(REST)) < 0) {
      swap(id, Duration.ZERO);
    }
    migrations.clear();
    for (int half = 0; half < 4 * effort.seconds(); half++) {
      // The Thue-Morse order: in plain turns, whatever Storm does every 10 s would hit one kind
      // only.
      boolean migrating = Integer.bitCount(half / 2) % 2 == 0;
      if (live.reach(start.plus(HALF_SECOND.multipliedBy(half)))) {
        seconds.put(System.currentTimeMillis(), migrating);
        if (migrating) {
          swap(id, HALF_SECOND.dividedBy(2));
        }
      }
    }
    List<Double> pauses = live.outcome().pauseMillis();
    return sort(live.run().timed(), firstMillis, RepeatedFigure.p99(pauses));
  }

  private TableEntry locate(OperatorId id, int rank) {
    Key key = Key.of("k" + rank);
    return new TableEntry(key, live.answer(live.actors().locate(id, key)).task());
  }

  /** Asking how far it is would slow a migration down, so that can wait for a while. */
  private void swap(OperatorId id, Duration undisturbed) {
    List<TableEntry> before = List.copyOf(places);
    for (int i = 0; i < places.size(); i++) {
      places.set(i, new TableEntry(before.get(i).key(), before.get(i ^ 1).task()));
    }
    long epoch = live.status(id).epoch();
    CompletionStage<?> request = live.actors().move(id, List.copyOf(places));
    live.reach(live.run().elapsed().plus(undisturbed));
    complete(id, request);
    live.answer(live.actors().history(id)).stream()
        .filter(migration -> migration.epoch() >= epoch)
        .forEach(migrations::add);
  }

  private void complete(OperatorId id, CompletionStage<?> request) {
    live.answer(request);
    live.await(
        () -> {
          OperatorStatus status = live.status(id);
          return status.phase() == OperatorStatus.Phase.IDLE && !status.work().rebalancing();
        });
  }

  private Latencies sort(List<FeedProtocol.Timed> tuples, double firstMillis, double pauseP99) {
    Set<String> moving =
        places.stream().map(place -> place.key().toString()).collect(Collectors.toSet());
    NavigableMap<Long, Long> open = new TreeMap<>();
    migrations.forEach(migration -> open.put(migration.startedMillis(), migration.endedMillis()));
    Histogram paused = new Histogram(3);
    Histogram during = new Histogram(3);
    Histogram with = new Histogram(3);
    Histogram without = new Histogram(3);
    for (FeedProtocol.Timed tuple : tuples) {
      Map.Entry<Long, Boolean> second = seconds.floorEntry(tuple.dueMillis());
      Map.Entry<Long, Long> latest = open.floorEntry(tuple.dueMillis());
      boolean moves = moving.contains(tuple.key());
      if (latest != null && tuple.dueMillis() <= latest.getValue() + FORWARDING_MILLIS) {
        (moves ? paused : during).recordValue(tuple.micros());
      }
      if (second != null && !moves) {
        (second.getValue() ? with : without).recordValue(tuple.micros());
      }
    }
    if (Stream.of(paused, during, with, without).anyMatch(one -> one.getTotalCount() == 0)) {
      throw new FailureException(
          live.name() + " fell too far behind its rate to measure a pause: use a quieter machine");
    }
    return new Latencies(
        migrations.size(),
        firstMillis,
        medianMillis(),
        pauseP99,
        paused.getTotalCount(),
        millis(paused, 50),
        millis(paused, 99),
        millis(during, 99),
        millis(with, 99),
        millis(without, 99));
  }

  private double medianMillis() {
    return RepeatedFigure.of(
            List.copyOf(migrations), one -> (double) (one.endedMillis() - one.startedMillis()))
        .median();
  }

  private static double millis(Histogram micros, double percentile) {
    return micros.getValueAtPercentile(percentile) / 1e3;
  }
}
