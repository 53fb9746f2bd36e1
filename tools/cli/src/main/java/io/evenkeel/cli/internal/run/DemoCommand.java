package io.evenkeel.cli.internal.run;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.cli.internal.run.DemoStream.Stage;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.AmountFormats;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code evenkeel demo}. */
@Command(
    name = "demo",
    description =
        "Word count through skew, a shift and a too hot key: fieldsGrouping, then Evenkeel.")
public final class DemoCommand implements Runnable {
  private static final int TASKS = 15;
  private static final Duration COST = Duration.ofMillis(1);
  private static final int STANDBY = 5;
  private static final Duration UNTIL_INTERRUPTED = Duration.ofDays(365);

  private static final Duration ENDLESS_STAGE = Duration.ofSeconds(30);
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

  /** A run, with the tuples of each of its seconds. */
  private record Shown(String title, RunResult result, List<Long> seconds) {}

  @Override
  public void run() {
    if (seconds < 1) {
      throw new UsageException("--seconds must be 1 or more, not " + seconds);
    }
    output.text(
        """
        Word count over %,d words with Zipf skew %s. Then the hot words change, and then one gets too hot.
        Each tuple waits %d ms, so the %d tasks act as %d machines.
        """
            .formatted(DemoStream.WORDS, DemoStream.SKEW, COST.toMillis(), TASKS, TASKS));
    output.note("starting Storm and the controller");
    // Two slots, so that the second topology need not wait for the first to leave.
    try (RunEnvironment stage = new RunEnvironment(2, true)) {
      ControllerClient controller = Objects.requireNonNull(stage.controller());
      output.note("the dashboard is at " + controller.urls());
      Shown fields = show("fieldsGrouping", RunSetup.Grouping.FIELDS, stage.storm(), null);
      Shown evenkeel = show("Evenkeel", RunSetup.Grouping.EVENKEEL, stage.storm(), controller);
      output.result(new Comparison(fields.result(), evenkeel.result()), summary(fields, evenkeel));
      for (RunResult result : List.of(fields.result(), evenkeel.result())) {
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
    new MeasuredRun(setup.splitting(), new DemoStream(ENDLESS_STAGE), controller)
        .on(storm, "demo", second -> {});
  }

  private Shown show(
      String title,
      RunSetup.Grouping grouping,
      StormCluster storm,
      @Nullable ControllerClient controller) {
    output.text(title + "\n  time  load per task    imbalance  tuples/s");
    Duration length = Duration.ofSeconds(seconds);
    RunSetup setup =
        new RunSetup(CountingJob.WORDCOUNT, grouping, TASKS, 1, COST, length, Balancing.defaults());
    MeasuredRun run = new MeasuredRun(setup.splitting(), new DemoStream(stageLength()), controller);
    RunResult result = run.on(storm, "demo-" + grouping, new SecondPrinter());
    output.text("");
    return new Shown(title, result, run.seconds());
  }

  /** A third of a run, in whole seconds. */
  private Duration stageLength() {
    return Duration.ofSeconds((seconds + 2L) / 3);
  }

  /** Prints a line for each second, and beside it what has changed. */
  private final class SecondPrinter implements Consumer<MeasuredRun.Glimpse> {
    private @Nullable Stage stage;
    private int splitKeys;

    @Override
    public void accept(MeasuredRun.Glimpse now) {
      if (now.share() >= 1) {
        return;
      }
      List<String> news = new ArrayList<>();
      RunStatistics.Stretch lately = now.lately();
      Duration middle = now.elapsed().minusMillis((long) (lately.seconds() * 500));
      Stage current = Stage.at(middle, stageLength());
      if (current != stage) {
        news.add(current.meaning);
      }
      if (now.splitKeys() > splitKeys) {
        news.add("split " + AmountFormats.count(now.splitKeys() - splitKeys, "word"));
      }
      stage = current;
      splitKeys = now.splitKeys();
      output.text(
          "  %2d s  %s  %9.2f  %,8.0f  %s"
              .formatted(
                  now.elapsed().toSeconds(),
                  bars(lately),
                  lately.imbalance(),
                  lately.throughput(),
                  String.join("; ", news))
              .stripTrailing());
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

  private String summary(Shown fields, Shown evenkeel) {
    TextTable table =
        new TextTable(
            "tuples/s",
            Stage.SKEWED.title,
            Stage.SHIFTED.title,
            Stage.TOO_HOT.title,
            "whole run",
            "worst second");
    StringBuilder checks = new StringBuilder();
    for (Shown run : List.of(fields, evenkeel)) {
      RunResult.WholeRun whole = run.result().wholeRun();
      table.row(
          run.title(),
          throughput(run, Stage.SKEWED),
          throughput(run, Stage.SHIFTED),
          throughput(run, Stage.TOO_HOT),
          "%,.0f".formatted(whole.throughput()),
          "%,.0f".formatted(whole.worstSecond()));
      checks.append("\nWith %s, %s.".formatted(run.title(), run.result().check()));
    }
    RunResult ours = evenkeel.result();
    return table
        + "\n\nEvenkeel had %.2f times the throughput. It moved %s and split %,d, in %s."
            .formatted(
                ours.wholeRun().throughput() / fields.result().wholeRun().throughput(),
                AmountFormats.count(ours.movedKeys(), "key"),
                ours.splitKeys(),
                AmountFormats.count(ours.migrations(), "migration"))
        + checks;
  }

  /** A dash for a stage that a short run did not reach. */
  private String throughput(Shown run, Stage stage) {
    OptionalDouble mean =
        IntStream.range(0, run.seconds().size())
            .filter(second -> Stage.at(Duration.ofSeconds(second), stageLength()) == stage)
            .mapToLong(run.seconds()::get)
            .average();
    return mean.isPresent() ? "%,.0f".formatted(mean.getAsDouble()) : "-";
  }
}
