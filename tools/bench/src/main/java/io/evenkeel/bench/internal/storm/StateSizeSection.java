package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The shifting count with large state: at saturation, and at a fixed rate. */
final class StateSizeSection {
  private static final int LARGE_BYTES = 65_536;
  private static final int HUGE_BYTES = 1_000_000;
  private static final int HUGE_KEYS = 1000;
  private static final double HUGE_SKEW = 0.7;
  private static final double RATE = 9500;
  private static final int SETTLING_SECONDS = 2;
  private static final Duration WARM_UP = Duration.ofSeconds(5);

  /** One run at the fixed rate. Its p99, in ms, leaves out the warm-up. */
  record Paced(double p99Millis, long migrations, long movedBytes) {}

  private StateSizeSection() {}

  static SectionResult measure(BenchRunner runner) {
    BenchEffort effort = runner.effort();
    BenchWorkload small = BenchWorkload.shift(effort);
    BenchWorkload large = small.withState(LARGE_BYTES);
    // Under shuffle every task would hold every key's ballast, so the ideal runs with none.
    PeerComparison saturated =
        PeerComparison.of(
            runner,
            peer -> peer == GroupingPeer.SHUFFLE ? small : large,
            Set.of(GroupingPeer.SHUFFLE, GroupingPeer.LEAN));
    BenchWorkload huge =
        BenchWorkload.shift(HUGE_KEYS, HUGE_SKEW, effort).withState(HUGE_BYTES).at(RATE);
    List<Paced> paced =
        IntStream.range(0, effort.repeats())
            .mapToObj(
                repeat ->
                    runner.drive(
                        huge,
                        GroupingPeer.LEAN,
                        runner.balancing(),
                        repeat,
                        live -> paced(live, effort)))
            .toList();

    RepeatedFigure tail = RepeatedFigure.of(paced, Paced::p99Millis);
    TextTable table =
        new TextTable("figure", "64 KB a key", "1 MB a key")
            .row(
                "tuples/s",
                saturated.spread(GroupingPeer.LEAN, PeerComparison::throughput).text(0),
                fixed(RATE, 0))
            .row(
                "worst second",
                saturated.spread(GroupingPeer.LEAN, run -> run.wholeRun().worstSecond()).text(0),
                "")
            .row(
                "p99 ms",
                saturated
                    .spread(GroupingPeer.LEAN, run -> run.wholeRun().latencyMs().p99())
                    .text(0),
                tail.text(0))
            .row(
                "migrations",
                saturated.spread(GroupingPeer.LEAN, run -> (double) run.migrations()).text(0),
                RepeatedFigure.of(paced, run -> (double) run.migrations()).text(0))
            .row(
                "MB moved",
                RepeatedFigure.of(saturated.of(GroupingPeer.LEAN), run -> run.movedBytes() / 1e6)
                    .text(0),
                RepeatedFigure.of(paced, run -> run.movedBytes() / 1e6).text(0));
    return new SectionResult(
        "The shifting count with 64 KB a key at saturation; and with 1 MB on each of 1,000 keys with z 0.7, at 9,500 tuples a second.",
        List.of(
            TargetCheck.atLeast(
                "64 KB: throughput over shuffle's",
                saturated.leanOver(GroupingPeer.SHUFFLE, PeerComparison::throughput),
                0.9),
            TargetCheck.atLeast(
                "64 KB: worst second after two, over shuffle's throughput",
                saturated.leanOver(
                    GroupingPeer.SHUFFLE,
                    StateSizeSection::worstOnceSettled,
                    PeerComparison::throughput),
                0.6),
            TargetCheck.atMost("1 MB: p99 ms after five seconds", tail, 500)),
        Map.of("saturated", saturated.standings(), "atRate", paced),
        table,
        List.of());
  }

  private static double worstOnceSettled(BenchRunner.Outcome run) {
    return run.seconds().stream()
        .skip(SETTLING_SECONDS)
        .mapToDouble(Long::doubleValue)
        .min()
        .orElse(run.result().wholeRun().worstSecond());
  }

  private static Paced paced(LiveRun live, BenchEffort effort) {
    BenchRunner.Outcome outcome = live.outcome();
    List<FeedProtocol.Timed> tuples = live.run().timed();
    long first = tuples.stream().mapToLong(FeedProtocol.Timed::dueMillis).min().orElseThrow();
    long from = first + Math.min(WARM_UP.toMillis(), effort.length().toMillis() / 2);
    List<Double> millis =
        tuples.stream()
            .filter(tuple -> tuple.dueMillis() >= from)
            .map(tuple -> tuple.micros() / 1e3)
            .toList();
    if (millis.isEmpty()) {
      throw new FailureException(live.name() + " fell too far behind its rate: raise --seconds");
    }
    return new Paced(
        RepeatedFigure.p99(millis), outcome.result().migrations(), outcome.movedBytes());
  }
}
