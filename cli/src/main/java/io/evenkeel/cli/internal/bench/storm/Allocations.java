package io.evenkeel.cli.internal.bench.storm;

import static io.evenkeel.cli.internal.Amounts.fixed;

import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.bench.Jmh;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs {@link TupleBenchmark} for each type of key. */
final class Allocations {
  /** JMH's own allocations, spread over millions of calls, stay below this. An object takes 16. */
  private static final double NOTHING = 0.1;

  private Allocations() {}

  static Finding measure(Arena arena) {
    Jmh jmh = new Jmh(1 + arena.effort().repeats(), Duration.ofMillis(300));
    Map<String, Jmh.Cost> costs = new LinkedHashMap<>();
    for (String step : List.of("route", "account")) {
      for (String kind : List.of("string", "long", "list")) {
        arena.announce("allocation: " + step + " " + kind);
        costs.put(step + " " + kind, jmh.measure(TupleBenchmark.class, step, Map.of("kind", kind)));
      }
    }
    TextTable table = new TextTable("step and type of key", "ns", "bytes");
    costs.forEach((name, cost) -> table.row(name, fixed(cost.nanos(), 1), fixed(cost.bytes(), 3)));
    double worst = costs.values().stream().mapToDouble(Jmh.Cost::bytes).max().orElseThrow();
    return new Finding(
        "A tuple's routing in a sender and its accounting in a task, without Storm (JMH).",
        List.of(Target.below("bytes a tuple, at worst", new Spread(worst, worst, worst), NOTHING)),
        costs,
        table,
        List.of());
  }
}
