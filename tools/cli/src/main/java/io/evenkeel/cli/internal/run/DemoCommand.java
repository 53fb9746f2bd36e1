package io.evenkeel.cli.internal.run;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.harness.internal.RunEnvironment;
import io.evenkeel.harness.internal.cluster.StormCluster;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.MeasuredRun;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.run.RunStatistics;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code evenkeel demo}. */
@Command(
    name = "demo",
    description = "Word count on a skewed, drifting stream: with fieldsGrouping, then Evenkeel.")
public final class DemoCommand implements Runnable {
  private static final int TASKS = 15;
  private static final Duration COST = Duration.ofMillis(1);
  private static final int STANDBY = 5;
  private static final Duration UNTIL_INTERRUPTED = Duration.ofDays(365);

  private static final ZipfSpec STREAM = ZipfSpec.parse("keys=10000,z=0.85,f=1,every=12s,seed=1");
  private static final String BARS = "▁▂▃▄▅▆▇█";

  @Option(
      names = "--keep-running",
      description = "Then go on until interrupted, with standby tasks, to try the dashboard.")
  private boolean keepRunning;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "How long each of the two runs lasts (default: 20).")
  private int seconds = 20;

  @Mixin private CommandOutput output = new CommandOutput();

  DemoCommand() {}

  /** What {@code --json} prints. */
  record Comparison(RunResult fields, RunResult evenkeel) {}

  @Override
  public void run() {
    if (seconds < 1) {
      throw new UsageException("--seconds must be 1 or more, not " + seconds);
    }
    output.text(
        """
        Word count over %,d words with Zipf skew %s; the hot words change every %d s.
        Each tuple waits %d ms, so the %d tasks act as %d machines.
        """
            .formatted(
                STREAM.keys(),
                STREAM.skew(),
                STREAM.every().toSeconds(),
                COST.toMillis(),
                TASKS,
                TASKS));
    output.note("starting Storm and the controller");
    // Two slots, so that the second topology need not wait for the first to leave.
    try (RunEnvironment stage = new RunEnvironment(2, true)) {
      ControllerClient controller = Objects.requireNonNull(stage.controller());
      output.note("the dashboard is at " + controller.urls());
      RunResult fields = show("fieldsGrouping", RunSetup.Grouping.FIELDS, stage.storm(), null);
      RunResult evenkeel = show("Evenkeel", RunSetup.Grouping.EVENKEEL, stage.storm(), controller);
      output.result(new Comparison(fields, evenkeel), summary(fields, evenkeel));
      for (RunResult result : List.of(fields, evenkeel)) {
        if (result.wrongKeys() > 0) {
          throw new FailureException("with " + result.grouping() + ", " + result.check());
        }
      }
      if (keepRunning) {
        goOn(stage.storm(), controller);
      }
    }
  }

  private void goOn(StormCluster storm, ControllerClient controller) {
    output.note(
        "going on as demo/wordcount until Ctrl-C: watch and scale it at " + controller.urls());
    RunSetup setup =
        new RunSetup(
            CountingJob.WORDCOUNT,
            RunSetup.Grouping.EVENKEEL,
            TASKS + STANDBY,
            1,
            COST,
            UNTIL_INTERRUPTED,
            Balancing.defaults().activeTasks(TASKS));
    new MeasuredRun(setup, new ZipfSource(STREAM, TASKS), controller)
        .on(storm, "demo", second -> {});
  }

  private RunResult show(
      String title,
      RunSetup.Grouping grouping,
      StormCluster storm,
      @Nullable ControllerClient controller) {
    output.text(title + "\n  time  load per task    imbalance  tuples/s");
    Duration length = Duration.ofSeconds(seconds);
    RunSetup setup =
        new RunSetup(CountingJob.WORDCOUNT, grouping, TASKS, 1, COST, length, Balancing.defaults());
    RunResult result =
        new MeasuredRun(setup, new ZipfSource(STREAM, TASKS), controller)
            .on(storm, "demo-" + grouping, this::showSecond);
    output.text("");
    return result;
  }

  private void showSecond(MeasuredRun.Glimpse now) {
    if (now.share() < 1) {
      RunStatistics.Stretch lately = now.lately();
      output.text(
          "  %2d s  %s  %9.2f  %,8.0f"
              .formatted(
                  now.elapsed().toSeconds(),
                  bars(lately),
                  lately.imbalance(),
                  lately.throughput()));
    }
  }

  /** A full bar is a task that was busy all the time. */
  private static String bars(RunStatistics.Stretch stretch) {
    StringBuilder bars = new StringBuilder();
    for (long load : stretch.loads()) {
      double busy = load * (COST.toNanos() / 1e9) / stretch.seconds();
      bars.append(BARS.charAt((int) Math.min(BARS.length() - 1, busy * (BARS.length() + 1))));
    }
    return bars.toString();
  }

  private static String summary(RunResult fields, RunResult evenkeel) {
    TextTable table = new TextTable("whole run", "tuples/s", "worst second", "counts");
    addRow(table, "fieldsGrouping", fields);
    addRow(table, "Evenkeel", evenkeel);
    return table
        + "\n\nEvenkeel had %.2f times the throughput, and moved %,d keys in %,d migrations."
            .formatted(
                evenkeel.wholeRun().throughput() / fields.wholeRun().throughput(),
                evenkeel.movedKeys(),
                evenkeel.migrations());
  }

  private static void addRow(TextTable table, String title, RunResult result) {
    table.row(
        title,
        "%,.0f".formatted(result.wholeRun().throughput()),
        "%,.0f".formatted(result.wholeRun().worstSecond()),
        result.check());
  }
}
