package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;
import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import io.evenkeel.harness.internal.run.RunResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Peers on the same seeded streams. */
record PeerComparison(Map<GroupingPeer, List<BenchRunner.Outcome>> runs) {
  /** One peer's figures: imbalance over the runs' second halves, and the rest over whole runs. */
  record Standing(
      RepeatedFigure throughput,
      RepeatedFigure worstSecond,
      RepeatedFigure imbalance,
      RepeatedFigure p50Millis,
      RepeatedFigure p99Millis,
      RepeatedFigure migrations,
      RepeatedFigure movedKeys,
      RepeatedFigure movedBytes) {}

  static PeerComparison of(
      BenchRunner runner,
      BenchWorkload workload,
      Set<GroupingPeer> needed,
      Set<GroupingPeer> further) {
    Set<GroupingPeer> peers = EnumSet.copyOf(needed);
    peers.addAll(further);
    return of(runner, peer -> workload, peers);
  }

  /**
   * The peers take turns, in an order that is reversed each time, so that a slow spell hits all.
   */
  static PeerComparison of(
      BenchRunner runner,
      Function<GroupingPeer, BenchWorkload> workloads,
      Set<GroupingPeer> peers) {
    List<GroupingPeer> turns = new ArrayList<>(EnumSet.copyOf(peers));
    Map<GroupingPeer, List<BenchRunner.Outcome>> runs = new TreeMap<>();
    for (int repeat = 0; repeat < runner.effort().repeats(); repeat++) {
      for (GroupingPeer peer : turns) {
        runs.computeIfAbsent(peer, first -> new ArrayList<>())
            .add(runner.outcome(workloads.apply(peer), peer, repeat));
      }
      Collections.reverse(turns);
    }
    return new PeerComparison(runs);
  }

  static double throughput(RunResult run) {
    return run.wholeRun().throughput();
  }

  List<BenchRunner.Outcome> of(GroupingPeer peer) {
    return requireNonNull(runs.get(peer));
  }

  RepeatedFigure spread(GroupingPeer peer, ToDoubleFunction<RunResult> figure) {
    return RepeatedFigure.of(
        requireNonNull(runs.get(peer)), run -> figure.applyAsDouble(run.result()));
  }

  /** Lean's figure over a peer's, repeat by repeat. */
  RepeatedFigure leanOver(GroupingPeer peer, ToDoubleFunction<RunResult> figure) {
    return ratio(GroupingPeer.LEAN, peer, figure);
  }

  /** One peer's figure over another's, repeat by repeat. */
  RepeatedFigure ratio(GroupingPeer above, GroupingPeer below, ToDoubleFunction<RunResult> figure) {
    return ratio(above, run -> figure.applyAsDouble(run.result()), below, figure);
  }

  /** One figure of lean's over another of a peer's. */
  RepeatedFigure leanOver(
      GroupingPeer peer,
      ToDoubleFunction<BenchRunner.Outcome> ours,
      ToDoubleFunction<RunResult> theirs) {
    return ratio(GroupingPeer.LEAN, ours, peer, theirs);
  }

  private RepeatedFigure ratio(
      GroupingPeer above,
      ToDoubleFunction<BenchRunner.Outcome> ours,
      GroupingPeer peer,
      ToDoubleFunction<RunResult> theirs) {
    return RepeatedFigure.of(
        IntStream.range(0, of(peer).size()).boxed().toList(),
        repeat ->
            ours.applyAsDouble(of(above).get(repeat))
                / theirs.applyAsDouble(of(peer).get(repeat).result()));
  }

  /** The finding of a contest at saturation. */
  SectionResult finding(String method, TargetCheck target) {
    SvgChart chart = throughputs("Tuples a second");
    return new SectionResult(method, List.of(target), standings(), table(), List.of(chart));
  }

  Map<GroupingPeer, Standing> standings() {
    Map<GroupingPeer, Standing> standings = new TreeMap<>();
    runs.forEach(
        (peer, outcomes) ->
            standings.put(
                peer,
                new Standing(
                    spread(peer, PeerComparison::throughput),
                    spread(peer, run -> run.wholeRun().worstSecond()),
                    spread(peer, RunResult::imbalance),
                    spread(peer, run -> run.wholeRun().latencyMs().p50()),
                    spread(peer, run -> run.wholeRun().latencyMs().p99()),
                    spread(peer, run -> (double) run.migrations()),
                    spread(peer, run -> (double) run.movedKeys()),
                    RepeatedFigure.of(outcomes, run -> (double) run.movedBytes()))));
    return standings;
  }

  TextTable table() {
    TextTable table =
        new TextTable(
            "peer",
            "tuples/s",
            "worst second",
            "imbalance",
            "p50 ms",
            "p99 ms",
            "migrations",
            "keys moved",
            "kB");
    standings()
        .forEach(
            (peer, row) ->
                table.row(
                    peer,
                    row.throughput().text(0),
                    row.worstSecond().text(0),
                    row.imbalance().text(2),
                    row.p50Millis().text(1),
                    row.p99Millis().text(1),
                    fixed(row.migrations().median(), 0),
                    fixed(row.movedKeys().median(), 0),
                    fixed(row.movedBytes().median() / 1000, 0)));
    return table;
  }

  PeerComparison without(GroupingPeer peer) {
    Map<GroupingPeer, List<BenchRunner.Outcome>> rest = new TreeMap<>(runs);
    rest.remove(peer);
    return new PeerComparison(rest);
  }

  SvgChart throughputs(String title) {
    return bars(title)
        .series("whole run", medians(Standing::throughput))
        .series("worst second", medians(Standing::worstSecond));
  }

  SvgChart latencies(String title) {
    return bars(title)
        .series("p50", medians(Standing::p50Millis))
        .series("p99", medians(Standing::p99Millis));
  }

  SvgChart bars(String title) {
    return SvgChart.bars(
        title, "peer", runs.keySet().stream().map(GroupingPeer::toString).toList());
  }

  double[] medians(Function<Standing, RepeatedFigure> figure) {
    return standings().values().stream().map(figure).mapToDouble(RepeatedFigure::median).toArray();
  }
}
