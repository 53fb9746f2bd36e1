package io.evenkeel.cli.internal.bench.storm;

import static io.evenkeel.cli.internal.Amounts.fixed;
import static java.util.Objects.requireNonNull;

import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.report.Chart;
import io.evenkeel.cli.internal.run.RunResult;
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
record Contest(Map<Peer, List<Arena.Outcome>> runs) {
  /** One peer's figures: moves over whole runs, and the rest over their second halves. */
  record Standing(
      Spread throughput,
      Spread imbalance,
      Spread p50Millis,
      Spread p99Millis,
      Spread migrations,
      Spread movedKeys,
      Spread movedBytes) {}

  static Contest of(Arena arena, Workload workload, Set<Peer> needed, Set<Peer> further) {
    Set<Peer> peers = EnumSet.copyOf(needed);
    peers.addAll(further);
    return of(arena, peer -> workload, peers);
  }

  /**
   * The peers take turns, in an order that is reversed each time, so that a slow spell hits all.
   */
  static Contest of(Arena arena, Function<Peer, Workload> workloads, Set<Peer> peers) {
    List<Peer> turns = new ArrayList<>(EnumSet.copyOf(peers));
    Map<Peer, List<Arena.Outcome>> runs = new TreeMap<>();
    for (int repeat = 0; repeat < arena.effort().repeats(); repeat++) {
      for (Peer peer : turns) {
        runs.computeIfAbsent(peer, first -> new ArrayList<>())
            .add(arena.outcome(workloads.apply(peer), peer, repeat));
      }
      Collections.reverse(turns);
    }
    return new Contest(runs);
  }

  Spread spread(Peer peer, ToDoubleFunction<RunResult> figure) {
    return Spread.of(requireNonNull(runs.get(peer)), run -> figure.applyAsDouble(run.result()));
  }

  /** Lean's figure over a peer's, repeat by repeat. */
  Spread leanOver(Peer peer, ToDoubleFunction<RunResult> figure) {
    List<Arena.Outcome> ours = requireNonNull(runs.get(Peer.LEAN));
    List<Arena.Outcome> theirs = requireNonNull(runs.get(peer));
    return Spread.of(
        IntStream.range(0, ours.size()).boxed().toList(),
        repeat ->
            figure.applyAsDouble(ours.get(repeat).result())
                / figure.applyAsDouble(theirs.get(repeat).result()));
  }

  /** The finding of a contest at saturation. */
  Finding finding(String method, Target target) {
    Chart chart = bars("Tuples a second").series("median", medians(Standing::throughput));
    return new Finding(method, List.of(target), standings(), table(), List.of(chart));
  }

  Map<Peer, Standing> standings() {
    Map<Peer, Standing> standings = new TreeMap<>();
    runs.forEach(
        (peer, outcomes) ->
            standings.put(
                peer,
                new Standing(
                    spread(peer, RunResult::throughput),
                    spread(peer, RunResult::imbalance),
                    spread(peer, run -> run.latencyMs().p50()),
                    spread(peer, run -> run.latencyMs().p99()),
                    spread(peer, run -> (double) run.migrations()),
                    spread(peer, run -> (double) run.movedKeys()),
                    Spread.of(outcomes, run -> (double) run.movedBytes()))));
    return standings;
  }

  TextTable table() {
    TextTable table =
        new TextTable(
            "peer", "tuples/s", "imbalance", "p50 ms", "p99 ms", "migrations", "keys moved", "kB");
    standings()
        .forEach(
            (peer, row) ->
                table.row(
                    peer,
                    row.throughput().text(0),
                    row.imbalance().text(2),
                    row.p50Millis().text(1),
                    row.p99Millis().text(1),
                    fixed(row.migrations().median(), 0),
                    fixed(row.movedKeys().median(), 0),
                    fixed(row.movedBytes().median() / 1000, 0)));
    return table;
  }

  Contest without(Peer peer) {
    Map<Peer, List<Arena.Outcome>> rest = new TreeMap<>(runs);
    rest.remove(peer);
    return new Contest(rest);
  }

  Chart latencies(String title) {
    return bars(title)
        .series("p50", medians(Standing::p50Millis))
        .series("p99", medians(Standing::p99Millis));
  }

  Chart bars(String title) {
    return Chart.bars(title, "peer", runs.keySet().stream().map(Peer::toString).toList());
  }

  double[] medians(Function<Standing, Spread> figure) {
    return standings().values().stream().map(figure).mapToDouble(Spread::median).toArray();
  }
}
