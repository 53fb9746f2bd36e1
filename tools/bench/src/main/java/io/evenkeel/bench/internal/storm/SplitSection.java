package io.evenkeel.bench.internal.storm;

import static io.evenkeel.bench.internal.storm.GroupingPeer.LEAN;
import static io.evenkeel.bench.internal.storm.GroupingPeer.PKG;
import static io.evenkeel.bench.internal.storm.GroupingPeer.PKG_10MS;
import static io.evenkeel.bench.internal.storm.GroupingPeer.SHUFFLE;
import static io.evenkeel.bench.internal.storm.GroupingPeer.SPLIT;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bench.internal.storm.SplitCases.Keys;
import io.evenkeel.bench.internal.storm.SplitCases.Load;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.harness.internal.run.RunResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A count whose hot keys may be split, beside shuffle and partial key grouping with its merge. */
final class SplitSection {
  /** Two runs of one peer differ by about this much. */
  private static final double NOISE = 0.02;

  private final BenchRunner runner;
  private final List<TargetCheck> targets = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<SvgChart> charts = new ArrayList<>();

  /**
   * One peer on one stream.
   *
   * @param rate the tuples offered each second; 0 at saturation
   */
  record Row(
      String stream,
      double rate,
      GroupingPeer peer,
      PeerComparison.Standing standing,
      RepeatedFigure secondHalfP99Millis,
      RepeatedFigure splitKeys) {}

  private SplitSection(BenchRunner runner) {
    this.runner = runner;
  }

  static SectionResult measure(BenchRunner runner) {
    SplitSection section = new SplitSection(runner);
    SplitCases cases = runner.effort().splitCases();
    for (Keys keys : Keys.values()) {
      if (cases.has(keys, Load.SATURATED)) {
        section.saturate(keys);
      }
      if (cases.has(keys, Load.PACED)) {
        section.pace(keys);
      }
    }
    return new SectionResult(
        "A count of 10,000 Zipf keys that the peer 'split' may split. 'empty' is z 0.85 with 30% on"
            + " the empty key, and 'changing' is z 1.5 with new ranks at each shift. Shuffle"
            + " ignores keys, so its runs on z 0.85 serve all streams. A rate is 70% of its"
            + " throughput, and latency runs to the merged result.",
        section.targets, section.rows, section.table(), section.charts);
  }

  private void saturate(Keys keys) {
    boolean hot = keys != Keys.Z_0_85;
    Set<GroupingPeer> peers = hot ? EnumSet.of(SHUFFLE, PKG, SPLIT) : EnumSet.of(LEAN, SPLIT);
    peers.addAll(runner.effort().peers());
    PeerComparison contest = compare(keys, peers, UnaryOperator.identity());
    if (hot) {
      RepeatedFigure ratio = contest.ratio(SPLIT, SHUFFLE, PeerComparison::throughput);
      targets.add(TargetCheck.atLeast(keys + ": throughput over shuffle's", ratio, 0.93));
    } else {
      RepeatedFigure split = contest.spread(SPLIT, RunResult::splitKeys);
      RepeatedFigure ratio = contest.ratio(SPLIT, LEAN, PeerComparison::throughput);
      targets.add(new TargetCheck(keys + ": keys split", split, "none", split.max() == 0));
      targets.add(TargetCheck.atLeast(keys + ": throughput over lean's", ratio, 1 - NOISE));
    }
    charts.add(contest.throughputs(keys + ": tuples a second"));
  }

  private void pace(Keys keys) {
    double rate = ComparisonSections.offeredRate(runner);
    Set<GroupingPeer> peers = EnumSet.of(SHUFFLE, PKG, SPLIT);
    peers.addAll(runner.effort().among(Set.of(PKG_10MS)));
    PeerComparison contest = compare(keys, peers, workload -> workload.at(rate));
    String what = keys + " at 70%: p99 latency over ";
    if (keys != Keys.CHANGING) {
      RepeatedFigure ratio = contest.ratio(SPLIT, SHUFFLE, SplitSection::p99);
      targets.add(TargetCheck.atMost(what + "shuffle's", ratio, 2));
    }
    RepeatedFigure overBestPartial =
        Stream.of(PKG, PKG_10MS)
            .filter(peers::contains)
            .map(peer -> contest.ratio(SPLIT, peer, SplitSection::p99))
            .max(Comparator.comparingDouble(RepeatedFigure::median))
            .orElseThrow();
    targets.add(TargetCheck.below(what + "pkg's", overBestPartial, 1));
    charts.add(contest.latencies(keys + ": latency in ms at 70% load"));
  }

  private PeerComparison compare(
      Keys keys, Set<GroupingPeer> peers, UnaryOperator<BenchWorkload> load) {
    BenchWorkload own = load.apply(keys.workload(runner.effort()));
    BenchWorkload shared = load.apply(BenchWorkload.steady(runner.effort()));
    PeerComparison contest =
        PeerComparison.of(runner, peer -> peer == SHUFFLE ? shared : own, peers);
    contest
        .standings()
        .forEach(
            (peer, standing) ->
                rows.add(
                    new Row(
                        keys.toString(),
                        own.traffic().rate(),
                        peer,
                        standing,
                        contest.spread(peer, run -> run.latencyMs().p99()),
                        contest.spread(peer, RunResult::splitKeys))));
    return contest;
  }

  private static double p99(RunResult run) {
    return run.wholeRun().latencyMs().p99();
  }

  private TextTable table() {
    TextTable table =
        new TextTable(
            "stream",
            "rate",
            "peer",
            "tuples/s",
            "worst second",
            "p50 ms",
            "p99 ms",
            "in 2nd half",
            "migrations",
            "keys split");
    for (Row row : rows) {
      PeerComparison.Standing standing = row.standing();
      table.row(
          row.stream(),
          row.rate() == 0 ? "-" : fixed(row.rate(), 0),
          row.peer(),
          standing.throughput().text(0),
          standing.worstSecond().text(0),
          standing.p50Millis().text(1),
          standing.p99Millis().text(1),
          row.secondHalfP99Millis().text(1),
          fixed(standing.migrations().median(), 0),
          row.splitKeys().text(0));
    }
    return table;
  }
}
