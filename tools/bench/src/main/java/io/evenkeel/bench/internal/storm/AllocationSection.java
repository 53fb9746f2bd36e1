package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bench.internal.jmh.JmhRunner;
import io.evenkeel.common.internal.console.TextTable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs {@link TupleBenchmark} for each type of key. */
final class AllocationSection {
  /** JMH's own allocations, spread over millions of calls, stay below this. An object takes 16. */
  private static final double NOTHING = 0.1;

  private AllocationSection() {}

  static SectionResult measure(BenchRunner runner) {
    JmhRunner jmh = new JmhRunner(1 + runner.effort().repeats(), Duration.ofMillis(300));
    Map<String, JmhRunner.Cost> costs = new LinkedHashMap<>();
    for (String step : List.of("route", "account")) {
      for (String kind : List.of("string", "long", "list")) {
        runner.announce("allocation: " + step + " " + kind);
        costs.put(step + " " + kind, jmh.measure(TupleBenchmark.class, step, Map.of("kind", kind)));
      }
    }
    TextTable table = new TextTable("step and type of key", "ns", "bytes");
    costs.forEach((name, cost) -> table.row(name, fixed(cost.nanos(), 1), fixed(cost.bytes(), 3)));
    double worst = costs.values().stream().mapToDouble(JmhRunner.Cost::bytes).max().orElseThrow();
    return new SectionResult(
        "A tuple's routing in a sender and its accounting in a task, without Storm (JMH).",
        List.of(
            TargetCheck.below(
                "bytes a tuple, at worst", new RepeatedFigure(worst, worst, worst), NOTHING)),
        costs,
        table,
        List.of());
  }
}
