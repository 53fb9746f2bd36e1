package io.evenkeel.bench.internal.storm;

import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Migrations while queues are full: at max pending, and with no acking under Storm's back pressure.
 */
final class OverloadSection {
  private static final int KEYS = 200;
  private static final double SKEW = 0.6;
  private static final int TASKS = 6;
  private static final Key HOTTEST = Key.of("k1");

  /** One run with no acking. */
  record Flood(
      long commits, long aborts, double longestMillis, double pauseP99, double throughput) {}

  private OverloadSection() {}

  static SectionResult measure(BenchRunner runner) {
    BenchEffort effort = runner.effort();
    PeerComparison saturated =
        PeerComparison.of(
            runner,
            BenchWorkload.shift(effort),
            Set.of(GroupingPeer.SHUFFLE, GroupingPeer.LEAN),
            Set.of());
    BenchWorkload unacked =
        BenchWorkload.count("flood", KEYS, SKEW, effort)
            .varied("flood", TASKS, effort.length(), 0)
            .withoutAcking();
    List<Flood> floods =
        IntStream.range(0, effort.repeats())
            .mapToObj(
                repeat ->
                    runner.drive(
                        unacked,
                        GroupingPeer.LEAN,
                        runner.balancing(),
                        repeat,
                        live -> flood(live, effort)))
            .toList();
    return finding(saturated, floods);
  }

  private static SectionResult finding(PeerComparison saturated, List<Flood> floods) {
    List<BenchRunner.Outcome> ours = saturated.of(GroupingPeer.LEAN);
    RepeatedFigure pause = RepeatedFigure.of(ours, run -> RepeatedFigure.p99(run.pauseMillis()));
    RepeatedFigure commits = RepeatedFigure.of(floods, run -> (double) run.commits());
    RepeatedFigure aborts = RepeatedFigure.of(floods, run -> (double) run.aborts());
    RepeatedFigure longest = RepeatedFigure.of(floods, Flood::longestMillis);
    TextTable table =
        new TextTable("figure", "at max pending", "with no acking")
            .row(
                "tuples/s",
                saturated.spread(GroupingPeer.LEAN, PeerComparison::throughput).text(0),
                RepeatedFigure.of(floods, Flood::throughput).text(0))
            .row(
                "migrations",
                saturated.spread(GroupingPeer.LEAN, run -> (double) run.migrations()).text(0),
                commits.text(0))
            .row(
                "aborts",
                saturated.spread(GroupingPeer.LEAN, run -> (double) run.aborts()).text(0),
                aborts.text(0))
            .row(
                "p99 ms of a pause",
                pause.text(1),
                RepeatedFigure.of(floods, Flood::pauseP99).text(1))
            .row("ms of the longest migration", "", longest.text(0));
    return new SectionResult(
        "The shifting count at max pending; and with no acking, 200 keys with z 0.6 on 6 tasks.",
        List.of(
            TargetCheck.atLeast(
                "throughput over shuffle's",
                saturated.leanOver(GroupingPeer.SHUFFLE, PeerComparison::throughput),
                0.9),
            new TargetCheck(
                "p99 ms of a key's pause",
                pause,
                "at most 100",
                pause.min() > 0 && pause.median() <= 100),
            new TargetCheck(
                "aborts with no acking",
                aborts,
                "none, and a commit",
                aborts.max() == 0 && commits.min() > 0),
            new TargetCheck(
                "ms of the longest migration with no acking",
                longest,
                "at most 3,000",
                commits.min() > 0 && longest.max() <= 3000)),
        Map.of("saturated", saturated.standings(), "unacked", floods),
        table,
        List.of());
  }

  /** While every task has a full backlog the planner sees nothing to gain, so this moves a key. */
  private static Flood flood(LiveRun live, BenchEffort effort) {
    OperatorId id = live.operator();
    if (live.reach(effort.length().dividedBy(2))) {
      int next = (live.answer(live.actors().locate(id, HOTTEST)).task() + 1) % TASKS;
      live.answer(live.actors().move(id, List.of(new TableEntry(HOTTEST, next))));
    }
    BenchRunner.Outcome outcome = live.outcome();
    RunResult result = outcome.result();
    long longest =
        live.answer(live.actors().history(id)).stream()
            .mapToLong(one -> one.endedMillis() - one.startedMillis())
            .max()
            .orElse(0);
    return new Flood(
        result.migrations(),
        result.aborts(),
        (double) longest,
        RepeatedFigure.p99(outcome.pauseMillis()),
        PeerComparison.throughput(result));
  }
}
