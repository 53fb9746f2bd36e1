package io.evenkeel.cli.internal.analyze;

import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.cli.internal.input.InputOptions;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.cli.internal.options.BalancingOptions;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.ReplayResult;
import io.evenkeel.sim.internal.replay.TraceReplay;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel analyze}. */
@Command(
    name = "analyze",
    description = "Replay a trace without Storm, to see what you would gain.")
public final class AnalyzeCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "The trace, one event a row. - is stdin.")
  private String file = "";

  @Option(
      names = "--all",
      order = 10,
      description = "Replay every algorithm, not only mixed, lean and --algorithm. Slower.")
  private boolean all;

  @Option(
      names = "--split",
      order = 10,
      description = "Split keys that are too hot for one task, as a mergeable bolt allows.")
  private boolean split;

  @Option(
      names = "--report",
      order = 11,
      paramLabel = "FILE",
      description = "Write one self-contained HTML page with charts.")
  private @Nullable Path report;

  @Mixin private final TraceOptions trace = new TraceOptions();
  @Mixin private final BalancingOptions balancing = new BalancingOptions();
  @Mixin private final InputOptions input = new InputOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  @Override
  public void run() {
    trace.check();
    OutFile page = report == null ? null : OutFile.check(report, file);
    InputFile source = input.file(file);
    List<PlanSettings> algorithms = algorithms();
    TraceReplay replay = new TraceReplay(balancing.tasks(), balancing.window(), algorithms, split);
    if (!split) {
      replay.compareWithSplitting(algorithms.indexOf(balancing.settings()));
    }
    try (RowCursor rows = source.open(trace.columns());
        ProgressLine progress = output.progress()) {
      new TraceReader(rows, trace, replay, progress).read();
    }
    ReplayResult analysis = replay.finish();
    if (analysis.events() == 0) {
      throw new UsageException(source.name() + " has no events");
    }
    AnalysisReport findings =
        new AnalysisReport(analysis, balancing.settings(), balancing.window());
    if (page != null) {
      // Without its folders, since a page gets passed around.
      page.write(findings.page(String.valueOf(Path.of(source.name()).getFileName())));
    }
    output.result(findings.json(), findings.text());
  }

  private List<PlanSettings> algorithms() {
    PlanSettings chosen = balancing.settings();
    return Stream.concat(
            Stream.of(Algorithm.MIXED, Algorithm.LEAN, chosen.algorithm()),
            all ? Stream.of(Algorithm.values()) : Stream.empty())
        .distinct()
        .map(chosen::withAlgorithm)
        .toList();
  }
}
