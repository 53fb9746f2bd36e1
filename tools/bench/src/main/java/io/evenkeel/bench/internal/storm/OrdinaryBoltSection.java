package io.evenkeel.bench.internal.storm;

import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.TextTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What {@code keyedFields} costs: one count as an ordinary bolt, and as a {@code KeyedBolt}. */
final class OrdinaryBoltSection {
  private OrdinaryBoltSection() {}

  /** One repeat's tuples a second. */
  record Repeat(double keyedFields, double keyedBolt) {}

  static SectionResult measure(BenchRunner runner) {
    BenchWorkload ordinary = BenchWorkload.ordinary(runner.effort());
    BenchWorkload keyed = BenchWorkload.uniform(runner.effort());
    List<BenchWorkload> turns = new ArrayList<>(List.of(keyed, ordinary));
    turns.forEach(each -> throughput(runner, each.warmUp(ComparisonSections.OVERHEAD_WARM_UP), 0));
    List<Repeat> repeats = new ArrayList<>();
    for (int repeat = 0; repeat < runner.effort().repeats(); repeat++) {
      Map<BenchWorkload, Double> found = new HashMap<>();
      for (BenchWorkload each : turns) {
        found.put(each, throughput(runner, each, repeat));
      }
      repeats.add(
          new Repeat(requireNonNull(found.get(ordinary)), requireNonNull(found.get(keyed))));
      Collections.reverse(turns);
    }
    TextTable table = new TextTable("bolt", "tuples/s");
    table.row("keyedFields", RepeatedFigure.of(repeats, Repeat::keyedFields).text(0));
    table.row("KeyedBolt", RepeatedFigure.of(repeats, Repeat::keyedBolt).text(0));
    return new SectionResult(
        "The count of overhead, as an ordinary bolt with a hash map in a keyed field, and as a KeyedBolt.",
        List.of(
            TargetCheck.atLeast(
                "throughput over a KeyedBolt's",
                RepeatedFigure.of(repeats, each -> each.keyedFields() / each.keyedBolt()),
                0.9)),
        repeats,
        table,
        List.of());
  }

  private static double throughput(BenchRunner runner, BenchWorkload workload, int repeat) {
    return PeerComparison.throughput(runner.outcome(workload, GroupingPeer.LEAN, repeat).result());
  }
}
