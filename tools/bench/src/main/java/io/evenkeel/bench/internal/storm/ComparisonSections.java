package io.evenkeel.bench.internal.storm;

import static io.evenkeel.bench.internal.storm.GroupingPeer.FIELDS;
import static io.evenkeel.bench.internal.storm.GroupingPeer.LEAN;
import static io.evenkeel.bench.internal.storm.GroupingPeer.PKG;
import static io.evenkeel.bench.internal.storm.GroupingPeer.PKG_10MS;
import static io.evenkeel.bench.internal.storm.GroupingPeer.SHUFFLE;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.harness.internal.run.RunResult;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The sections that set peers against each other. */
final class ComparisonSections {
  private static final double LOAD = 0.7;
  static final Duration OVERHEAD_WARM_UP = Duration.ofSeconds(8);
  private static final Set<GroupingPeer> PLANNERS = EnumSet.range(GroupingPeer.READJ, LEAN);

  private ComparisonSections() {}

  static SectionResult steady(BenchRunner runner) {
    PeerComparison contest =
        PeerComparison.of(
            runner,
            BenchWorkload.steady(runner.effort()),
            Set.of(SHUFFLE, LEAN),
            runner.effort().peers());
    return contest.finding(
        "A count at saturation, on 10,000 Zipf keys with z 0.85.",
        TargetCheck.atLeast(
            "throughput over shuffle's",
            contest.leanOver(SHUFFLE, PeerComparison::throughput),
            0.95));
  }

  static SectionResult shift(BenchRunner runner) {
    Set<GroupingPeer> others = runner.effort().among(EnumSet.complementOf(EnumSet.of(PKG_10MS)));
    PeerComparison contest =
        PeerComparison.of(
            runner, BenchWorkload.shift(runner.effort()), Set.of(SHUFFLE, LEAN), others);
    return contest.finding(
        "A count at saturation, whose keys all get new ranks at each shift.",
        TargetCheck.atLeast(
            "throughput over shuffle's",
            contest.leanOver(SHUFFLE, PeerComparison::throughput),
            0.93));
  }

  static SectionResult drift(BenchRunner runner) {
    Set<GroupingPeer> others = runner.effort().among(EnumSet.complementOf(EnumSet.of(PKG_10MS)));
    PeerComparison contest =
        PeerComparison.of(
            runner, BenchWorkload.drift(runner.effort()), Set.of(SHUFFLE, LEAN), others);
    return contest.finding(
        "A count at saturation, with a drift of f 1 at each shift.",
        TargetCheck.atLeast(
            "throughput over shuffle's",
            contest.leanOver(SHUFFLE, PeerComparison::throughput),
            0.88));
  }

  static SectionResult selfJoin(BenchRunner runner) {
    return join(
        runner,
        BenchWorkload.selfJoin(runner.effort()),
        "The self-join at saturation, on 10,000 Zipf keys with z 0.85 and a window of 25,000 rows.");
  }

  static SectionResult q5(BenchRunner runner) {
    return join(
        runner,
        BenchWorkload.q5(runner.effort()),
        "TPC-H Q5 at scale 0.1 and saturation, with Zipf 0.8 on customers and suppliers that shifts"
            + " about as often as in the other sections. Tuples and imbalance are those of the first join.");
  }

  /** Each target takes whichever period of merging is better for partial key grouping. */
  static SectionResult partialKeys(BenchRunner runner) {
    BenchWorkload steady = BenchWorkload.steady(runner.effort());
    Set<GroupingPeer> needed = Set.of(PKG, PKG_10MS, LEAN);
    PeerComparison saturated = PeerComparison.of(runner, steady, needed, Set.of());
    double rate = offeredRate(runner);
    BenchWorkload paced = steady.at(rate);
    PeerComparison timed =
        PeerComparison.of(
            runner, paced, needed, runner.effort().among(EnumSet.allOf(GroupingPeer.class)));
    Comparator<RepeatedFigure> byMedian = Comparator.comparingDouble(RepeatedFigure::median);
    RepeatedFigure throughput =
        Collections.min(overPartial(saturated, PeerComparison::throughput), byMedian);
    RepeatedFigure median =
        Collections.max(overPartial(timed, run -> run.wholeRun().latencyMs().p50()), byMedian);
    RepeatedFigure tail =
        Collections.max(overPartial(timed, run -> run.wholeRun().latencyMs().p99()), byMedian);

    return new SectionResult(
        "Latency to the merged result at %s tuples a second, 70%% of shuffle's throughput, from when each was due."
            .formatted(fixed(rate, 0)),
        List.of(
            TargetCheck.atLeast("throughput over pkg's", throughput, 0.97),
            TargetCheck.below("p50 latency over pkg's", median, 1),
            TargetCheck.below("p99 latency over pkg's", tail, 1)),
        Map.of("rate", rate, "saturated", saturated.standings(), "atRate", timed.standings()),
        timed.table(),
        List.of(
            saturated
                .bars("Tuples a second at saturation")
                .series("median", saturated.medians(PeerComparison.Standing::throughput)),
            timed.without(FIELDS).latencies("Latency in ms at 70% load, without fields")));
  }

  /** Tells the latency that Evenkeel adds from that of keeping each key on one task. */
  static SectionResult queueing(BenchRunner runner) {
    double rate = offeredRate(runner);
    BenchWorkload even = BenchWorkload.even(runner.effort()).at(rate);
    BenchWorkload skewed = BenchWorkload.steady(runner.effort()).at(rate);
    PeerComparison contest =
        PeerComparison.of(runner, peer -> peer == FIELDS ? even : skewed, Set.of(FIELDS, LEAN));
    return new SectionResult(
        "Latency at %s tuples a second: lean on the skewed keys, and fields on equally frequent ones, its best case."
            .formatted(fixed(rate, 0)),
        List.of(),
        contest.standings(),
        contest.table(),
        List.of(contest.latencies("Latency in ms at 70% load")));
  }

  static SectionResult overhead(BenchRunner runner) {
    BenchWorkload uniform = BenchWorkload.uniform(runner.effort());
    // With no wait the figure is all code, and the runs before have not made it hot.
    Stream.of(FIELDS, LEAN)
        .forEach(peer -> runner.outcome(uniform.warmUp(OVERHEAD_WARM_UP), peer, 0));
    PeerComparison contest = PeerComparison.of(runner, uniform, Set.of(FIELDS, LEAN), Set.of());
    return contest.finding(
        "A count at saturation, on 10,000 equally frequent keys, with no wait and 2 tasks.",
        TargetCheck.atLeast(
            "throughput over fields'", contest.leanOver(FIELDS, PeerComparison::throughput), 0.95));
  }

  /** 70% of what the tasks can take, which is what they take under shuffle. */
  static double offeredRate(BenchRunner runner) {
    return LOAD
        * runner
            .outcome(BenchWorkload.steady(runner.effort()), SHUFFLE, 0)
            .result()
            .wholeRun()
            .throughput();
  }

  /** Perfect balance would raise the throughput of fields by its imbalance, and no more. */
  private static SectionResult join(BenchRunner runner, BenchWorkload workload, String method) {
    PeerComparison contest =
        PeerComparison.of(runner, workload, Set.of(FIELDS, LEAN), runner.effort().among(PLANNERS));
    RepeatedFigure gain = contest.leanOver(FIELDS, PeerComparison::throughput);
    double allowed = contest.spread(FIELDS, RunResult::imbalance).median();
    return contest.finding(
        method,
        new TargetCheck(
            "throughput over fields'",
            gain,
            "at least 1.40, or 0.9 of " + fixed(allowed, 2),
            gain.median() >= Math.min(1.4, 0.9 * allowed)));
  }

  private static List<RepeatedFigure> overPartial(
      PeerComparison contest, ToDoubleFunction<RunResult> figure) {
    return List.of(contest.leanOver(PKG, figure), contest.leanOver(PKG_10MS, figure));
  }
}
