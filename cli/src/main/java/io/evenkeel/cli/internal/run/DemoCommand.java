package io.evenkeel.cli.internal.run;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.cli.internal.FailureException;
import io.evenkeel.cli.internal.Output;
import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.client.ControllerClient;
import io.evenkeel.cli.internal.embedded.StormCluster;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code evenkeel demo}. */
@Command(
    name = "demo",
    description = "Word count on a skewed, drifting stream: with fieldsGrouping, then Evenkeel.")
public final class DemoCommand implements Runnable {
  private static final int TASKS = 15;
  private static final Duration COST = Duration.ofMillis(1);
  private static final Duration LENGTH = Duration.ofSeconds(20);
  private static final ZipfSpec STREAM = ZipfSpec.parse("keys=10000,z=0.85,f=1,every=12s,seed=1");
  private static final String BARS = "▁▂▃▄▅▆▇█";

  @Mixin private Output output = new Output();

  DemoCommand() {}

  @Override
  public void run() {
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
    RunResult fields;
    RunResult evenkeel;
    // Two slots, so that the second topology need not wait for the first to leave.
    try (Stage stage = new Stage(2, true)) {
      fields = show("fieldsGrouping", RunSetup.Grouping.FIELDS, stage.storm(), null);
      evenkeel = show("Evenkeel", RunSetup.Grouping.EVENKEEL, stage.storm(), stage.controller());
    }
    output.result(Map.of("fields", fields, "evenkeel", evenkeel), summary(fields, evenkeel));
    if (fields.wrongKeys() + evenkeel.wrongKeys() > 0) {
      throw new FailureException("the counts differ from the sequential ones");
    }
  }

  private RunResult show(
      String title,
      RunSetup.Grouping grouping,
      StormCluster storm,
      @Nullable ControllerClient controller) {
    output.text(title + "\n  time  load per task    imbalance  tuples/s");
    Balancing balancing = Balancing.defaults().interval(Duration.ofSeconds(1)).tolerance(0.02);
    RunSetup setup = new RunSetup(Counting.WORDCOUNT, grouping, TASKS, 1, COST, LENGTH, balancing);
    RunResult result =
        new Run(setup, new ZipfSource(STREAM, TASKS), controller)
            .on(storm, "demo-" + grouping, this::showSecond);
    output.text("");
    return result;
  }

  private void showSecond(Run.Glimpse now) {
    if (now.share() < 1) {
      Tally.Stretch lately = now.lately();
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
  private static String bars(Tally.Stretch stretch) {
    StringBuilder bars = new StringBuilder();
    for (long load : stretch.loads()) {
      double busy = load * (COST.toNanos() / 1e9) / stretch.seconds();
      bars.append(BARS.charAt((int) Math.min(BARS.length() - 1, busy * (BARS.length() + 1))));
    }
    return bars.toString();
  }

  private static String summary(RunResult fields, RunResult evenkeel) {
    TextTable table = new TextTable("second half", "tuples/s", "imbalance", "counts");
    addRow(table, "fieldsGrouping", fields);
    addRow(table, "Evenkeel", evenkeel);
    return table
        + "\n\nEvenkeel had %.2f times the throughput, and moved %,d keys in %,d migrations."
            .formatted(
                evenkeel.throughput() / fields.throughput(),
                evenkeel.movedKeys(),
                evenkeel.migrations());
  }

  private static void addRow(TextTable table, String title, RunResult result) {
    table.row(
        title,
        "%,.0f".formatted(result.throughput()),
        "%.2f".formatted(result.imbalance()),
        result.check());
  }
}
