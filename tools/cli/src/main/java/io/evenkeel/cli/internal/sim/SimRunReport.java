package io.evenkeel.cli.internal.sim;

import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.run.RunTotals;
import io.evenkeel.sim.internal.run.ShrunkFailure;
import io.evenkeel.sim.internal.run.Simulator;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.world.SimResult;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.config.Configurator;
import org.jspecify.annotations.Nullable;

/** One command's runs, and their report. */
final class SimRunReport implements AutoCloseable {
  private static final int LISTED = 20;

  private final String name;
  private final Level logLevel = LogManager.getRootLogger().getLevel();
  private final Simulator simulator;
  private final RunTotals totals = new RunTotals();
  private @Nullable Failure first;

  /** The first violation, and what shows it best. */
  record Failure(
      long seed,
      String name,
      String detail,
      String replay,
      List<String> scenario,
      List<String> timeline) {}

  record Result(
      long runs,
      int violations,
      long commits,
      long aborts,
      Map<String, Long> faults,
      String traceHash,
      Map<String, Long> counts,
      List<Long> failedSeeds,
      @Nullable Failure firstViolation) {}

  /** The name is what {@code sim run} takes to replay a run. */
  SimRunReport(String name) {
    this.name = name;
    // The actors would log each failure that is injected on purpose; the trace has them all.
    Configurator.setRootLevel(Level.OFF);
    this.simulator = new Simulator();
  }

  void run(Scenario scenario, long seed, Consumer<String> trace) {
    SimResult outcome = simulator.run(scenario, seed, trace);
    totals.add(seed, outcome);
    Violation violation = outcome.violation();
    if (violation != null && first == null) {
      ShrunkFailure finding =
          ShrunkFailure.shrink(scenario, outcome, smaller -> simulator.run(smaller, seed));
      first =
          new Failure(
              seed,
              violation.name(),
              violation.detail(),
              "evenkeel sim run " + shellWord(name) + " --seed " + seed,
              finding.scenario().lines(),
              finding.shortTimeline());
    }
  }

  String progress(int of) {
    return "%,d of %,d seeds, %,d violations"
        .formatted(totals.runs(), of, totals.violations().size());
  }

  /** Prints the result, and gives the exit status. */
  int report(CommandOutput output) {
    EventCounts counts = totals.counts();
    Result result =
        new Result(
            totals.runs(),
            totals.violations().size(),
            counts.of(CountedEvent.COMMITS),
            counts.of(CountedEvent.ABORTS),
            counts.faults(),
            totals.traceHash(),
            counts.others(),
            List.copyOf(totals.violations().keySet()),
            first);
    output.result(result, summary(result) + (first == null ? "" : explain(first) + others()));
    return first == null ? 0 : 1;
  }

  @Override
  public void close() {
    simulator.close();
    Configurator.setRootLevel(logLevel);
  }

  private static String summary(Result result) {
    TextTable faults = new TextTable("fault", "times");
    result.faults().entrySet().stream()
        .filter(fault -> fault.getValue() > 0 || result.runs() > 1)
        .forEach(fault -> faults.row(fault.getKey(), "%,d".formatted(fault.getValue())));
    boolean any = result.faults().values().stream().anyMatch(times -> times > 0);
    return (any ? faults + "\n\n" : "")
        + "runs %,d, violations %,d, commits %,d, aborts %,d\ntrace hash %s\n"
            .formatted(
                result.runs(),
                result.violations(),
                result.commits(),
                result.aborts(),
                result.traceHash());
  }

  private static String explain(Failure failure) {
    return "\nSeed %d: %s: %s\nReplay: %s\n\nThe scenario, cut down to what matters:\n%s\nIts timeline:\n%s"
        .formatted(
            failure.seed(),
            failure.name(),
            TerminalText.printable(failure.detail()),
            TerminalText.printable(failure.replay()),
            indent(failure.scenario()),
            indent(failure.timeline()));
  }

  private String others() {
    List<String> lines =
        totals.violations().entrySet().stream()
            .skip(1)
            .limit(LISTED)
            .map(other -> "seed " + other.getKey() + ": " + other.getValue())
            .toList();
    return lines.isEmpty() ? "" : "\nThe next violations:\n" + indent(lines);
  }

  private static String indent(List<String> lines) {
    return lines.stream()
        .map(line -> "  " + TerminalText.printable(line) + "\n")
        .collect(Collectors.joining());
  }

  private static String shellWord(String word) {
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
