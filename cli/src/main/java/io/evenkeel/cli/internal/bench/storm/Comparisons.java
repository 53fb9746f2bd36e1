package io.evenkeel.cli.internal.bench.storm;

import static io.evenkeel.cli.internal.Amounts.fixed;
import static io.evenkeel.cli.internal.bench.storm.Peer.FIELDS;
import static io.evenkeel.cli.internal.bench.storm.Peer.LEAN;
import static io.evenkeel.cli.internal.bench.storm.Peer.PKG;
import static io.evenkeel.cli.internal.bench.storm.Peer.PKG_10MS;
import static io.evenkeel.cli.internal.bench.storm.Peer.SHUFFLE;

import io.evenkeel.cli.internal.run.RunResult;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The sections that set peers against each other. */
final class Comparisons {
  private static final double LOAD = 0.7;
  private static final Set<Peer> PLANNERS = EnumSet.range(Peer.READJ, LEAN);

  private Comparisons() {}

  static Finding steady(Arena arena) {
    Contest contest =
        Contest.of(
            arena, Workload.steady(arena.effort()), Set.of(SHUFFLE, LEAN), arena.effort().peers());
    return contest.finding(
        "A count at saturation, on 10,000 Zipf keys with z 0.85.",
        Target.atLeast(
            "throughput over shuffle's", contest.leanOver(SHUFFLE, RunResult::throughput), 0.95));
  }

  static Finding drift(Arena arena) {
    Set<Peer> others = arena.effort().among(EnumSet.complementOf(EnumSet.of(PKG_10MS)));
    Contest contest =
        Contest.of(arena, Workload.drift(arena.effort()), Set.of(SHUFFLE, LEAN), others);
    return contest.finding(
        "A count at saturation, with a drift of f 1 every 20 intervals.",
        Target.atLeast(
            "throughput over shuffle's", contest.leanOver(SHUFFLE, RunResult::throughput), 0.88));
  }

  static Finding selfJoin(Arena arena) {
    return join(
        arena,
        Workload.selfJoin(arena.effort()),
        "The self-join at saturation, on 10,000 Zipf keys with z 0.85 and a window of 25,000 rows.");
  }

  static Finding q5(Arena arena) {
    return join(
        arena,
        Workload.q5(arena.effort()),
        "TPC-H Q5 at scale 0.1 and saturation, with Zipf 0.8 on customers and suppliers that shifts"
            + " about every 20 intervals. Tuples and imbalance are those of the first join.");
  }

  /** Each target takes whichever period of merging is better for partial key grouping. */
  static Finding partialKeys(Arena arena) {
    Workload steady = Workload.steady(arena.effort());
    Set<Peer> needed = Set.of(PKG, PKG_10MS, LEAN);
    Contest saturated = Contest.of(arena, steady, needed, Set.of());
    double rate = offeredRate(arena);
    Workload paced = steady.at(rate);
    Contest timed =
        Contest.of(arena, paced, needed, arena.effort().among(EnumSet.allOf(Peer.class)));
    Comparator<Spread> byMedian = Comparator.comparingDouble(Spread::median);
    Spread throughput = Collections.min(overPartial(saturated, RunResult::throughput), byMedian);
    Spread median = Collections.max(overPartial(timed, run -> run.latencyMs().p50()), byMedian);
    Spread tail = Collections.max(overPartial(timed, run -> run.latencyMs().p99()), byMedian);

    return new Finding(
        "Latency to the merged result at %s tuples a second, 70%% of shuffle's throughput, from when each was due."
            .formatted(fixed(rate, 0)),
        List.of(
            Target.atLeast("throughput over pkg's", throughput, 0.97),
            Target.below("p50 latency over pkg's", median, 1),
            Target.below("p99 latency over pkg's", tail, 1)),
        Map.of("rate", rate, "saturated", saturated.standings(), "atRate", timed.standings()),
        timed.table(),
        List.of(
            saturated
                .bars("Tuples a second at saturation")
                .series("median", saturated.medians(Contest.Standing::throughput)),
            timed.without(FIELDS).latencies("Latency in ms at 70% load, without fields")));
  }

  /** Tells the latency that Evenkeel adds from that of keeping each key on one task. */
  static Finding queueing(Arena arena) {
    double rate = offeredRate(arena);
    Workload even = Workload.even(arena.effort()).at(rate);
    Workload skewed = Workload.steady(arena.effort()).at(rate);
    Contest contest =
        Contest.of(arena, peer -> peer == FIELDS ? even : skewed, Set.of(FIELDS, LEAN));
    return new Finding(
        "Latency at %s tuples a second: lean on the skewed keys, and fields on equally frequent ones, its best case."
            .formatted(fixed(rate, 0)),
        List.of(),
        contest.standings(),
        contest.table(),
        List.of(contest.latencies("Latency in ms at 70% load")));
  }

  static Finding overhead(Arena arena) {
    Workload uniform = Workload.uniform(arena.effort());
    // With no wait the figure is all code, and the runs before have not made it hot.
    Stream.of(FIELDS, LEAN).forEach(peer -> arena.outcome(uniform.warmUp(), peer, 0));
    Contest contest = Contest.of(arena, uniform, Set.of(FIELDS, LEAN), Set.of());
    return contest.finding(
        "A count at saturation, on 10,000 equally frequent keys, with no wait and 2 tasks.",
        Target.atLeast(
            "throughput over fields'", contest.leanOver(FIELDS, RunResult::throughput), 0.9));
  }

  /** 70% of what the tasks can take, which is what they take under shuffle. */
  static double offeredRate(Arena arena) {
    return LOAD * arena.outcome(Workload.steady(arena.effort()), SHUFFLE, 0).result().throughput();
  }

  /** Perfect balance would raise the throughput of fields by its imbalance, and no more. */
  private static Finding join(Arena arena, Workload workload, String method) {
    Contest contest =
        Contest.of(arena, workload, Set.of(FIELDS, LEAN), arena.effort().among(PLANNERS));
    Spread gain = contest.leanOver(FIELDS, RunResult::throughput);
    double allowed = contest.spread(FIELDS, RunResult::imbalance).median();
    return contest.finding(
        method,
        new Target(
            "throughput over fields'",
            gain,
            "at least 1.40, or 0.9 of " + fixed(allowed, 2),
            gain.median() >= Math.min(1.4, 0.9 * allowed)));
  }

  private static List<Spread> overPartial(Contest contest, ToDoubleFunction<RunResult> figure) {
    return List.of(contest.leanOver(PKG, figure), contest.leanOver(PKG_10MS, figure));
  }
}
