package io.evenkeel.bench.internal;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.bench.internal.controller.CapacityWatch;
import io.evenkeel.bench.internal.controller.ControllerProcess;
import io.evenkeel.bench.internal.controller.SimulatedFleet;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.common.internal.report.HtmlPage;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.harness.internal.cluster.TempFolder;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code evenkeel bench controller}. */
@Command(
    name = "controller",
    description = "Whether one node with a 1 GB heap keeps up with many simulated operators.")
final class CapacityBenchCommand implements Runnable {
  private static final int TASKS = 15;
  private static final int KEYS = 10_000;
  private static final double SKEW = 0.85;
  private static final int DRIFT_SECONDS = 60;
  private static final int SCRAPE_SECONDS = 5;
  private static final OperatorSettings SETTINGS =
      new OperatorSettings(PlanSettings.DEFAULTS, 1000, true, MigrationLimits.DEFAULTS);

  /** With no queue at all, the interval, the tick and the status's period make up to 2.5 s. */
  private static final long OLDEST_MILLIS = 4000;

  @Option(names = "--operators", paramLabel = "N", description = "How many (default: 200).")
  private int count = 200;

  @Mixin private final BenchOptions options = new BenchOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  private final List<SimulatedOperator> operators = new ArrayList<>();
  private final Random random = new Random(1);

  /**
   * How a node fares that has just started, when all operators connect to it at once.
   *
   * @param behindMillis until it kept up for good; null if it did not
   */
  record Restart(@Nullable Long behindMillis, long ageMillisMax, long migrations, long aborts) {}

  /** The ages are those of operators' figures in the API, and {@code cores} is the node's use. */
  record Figures(
      String machine,
      int operators,
      boolean keptUp,
      double reportsPerSecond,
      long ageMillisP50,
      long ageMillisMax,
      long migrations,
      long aborts,
      double cores,
      double peakHeapMegabytes,
      long listMillisP50,
      long scrapeMillisP50,
      @Nullable Restart restart) {

    Figures with(Restart after) {
      return new Figures(
          machine,
          operators,
          keptUp,
          reportsPerSecond,
          ageMillisP50,
          ageMillisMax,
          migrations,
          aborts,
          cores,
          peakHeapMegabytes,
          listMillisP50,
          scrapeMillisP50,
          after);
    }

    TextTable table() {
      TextTable table =
          new TextTable("figure", "value")
              .row("kept up", keptUp ? "yes" : "no")
              .row("reports a second, of " + operators * TASKS, fixed(reportsPerSecond, 0))
              .row("age of the figures, median", ageMillisP50 + " ms")
              .row("age of the figures, highest", ageMillisMax + " ms")
              .row("migrations, and aborts", migrations + ", " + aborts)
              .row("cores used by the node", fixed(cores, 2))
              .row("heap in use, highest seen", fixed(peakHeapMegabytes, 0) + " MB")
              .row("listing all operators, median", listMillisP50 + " ms")
              .row("a scrape, median", scrapeMillisP50 + " ms");
      return restart == null
          ? table
          : table
              .row(
                  "after a restart, keeping up again",
                  restart.behindMillis() == null ? "no" : "in " + restart.behindMillis() + " ms")
              .row("after a restart, highest age", restart.ageMillisMax() + " ms")
              .row(
                  "after a restart, migrations and aborts",
                  restart.migrations() + ", " + restart.aborts());
    }

    String method() {
      return "One node, 1 GB heap, H2 journal; %d operators of %d simulated tasks, on the same machine (%s)."
          .formatted(operators, TASKS, machine);
    }
  }

  @Override
  public void run() {
    if (count < 1 || count > 5000) {
      throw new UsageException("--operators must be from 1 to 5000, not " + count);
    }
    Optional<OutFile> report = options.checkedReport();
    Figures figures;
    try (ProgressLine progress = output.progress();
        TempFolder scratch = new TempFolder();
        ControllerProcess node = new ControllerProcess(scratch.path(), "1g")) {
      URI url = node.awaitUrl();
      try (SimulatedFleet fleet = new SimulatedFleet(url, ControllerCredentials.NONE)) {
        warmUp(fleet, progress);
        CapacityWatch watch = new CapacityWatch(url);
        figures = measure(node, watch, progress);
        figures = figures.with(restart(node, watch, fleet, progress));
      }
    } catch (IOException e) {
      throw new FailureException("cannot run the controller: " + e.getMessage(), e);
    }
    HtmlPage page =
        new HtmlPage("One node's capacity").paragraph(figures.method()).table(figures.table());
    report.ifPresent(file -> file.write(page));
    output.result(figures, figures.method() + "\n\n" + figures.table());
  }

  /** The operators join over the first half, while the node's code is still being compiled. */
  private void warmUp(SimulatedFleet fleet, ProgressLine progress) {
    List<Key> keys = SimulatedOperator.keys(KEYS);
    int seconds = 60;
    long began = System.nanoTime();
    for (int second = 1; second <= seconds; second++) {
      while (operators.size() < Math.min(count, 2 * count * second / seconds)) {
        OperatorId id = new OperatorId("topology-" + operators.size(), "count", "bench");
        operators.add(fleet.add(new OperatorSpec(id, TASKS, 3, SETTINGS), keys, SKEW));
      }
      progress.update(() -> "warming up, with " + operators.size() + " operators");
      waitUntil(began, second);
    }
  }

  private Figures measure(ControllerProcess node, CapacityWatch watch, ProgressLine progress) {
    int seconds = options.quick ? 10 : 60;
    long commits = watch.total(OperatorStatus::commits);
    long aborts = watch.total(OperatorStatus::aborts);
    long reports = reports();
    Duration used = node.processorTime();
    long began = System.nanoTime();
    for (int second = 0; System.nanoTime() - began < seconds * 1e9; second++) {
      drift(second);
      watch.list(count, OLDEST_MILLIS);
      if (second % SCRAPE_SECONDS == 0) {
        watch.scrape();
      }
      String line = "measuring, second " + (second + 1) + " of " + seconds;
      progress.update(() -> line);
      waitUntil(began, second + 1);
    }
    double took = (System.nanoTime() - began) / 1e9;
    double rate = (reports() - reports) / took;
    return new Figures(
        BenchOptions.machine(),
        count,
        watch.missing == 0
            && watch.age.getMaxValue() <= OLDEST_MILLIS
            && rate >= 0.95 * count * TASKS,
        rate,
        watch.age.getValueAtPercentile(50),
        watch.age.getMaxValue(),
        Math.max(0, watch.total(OperatorStatus::commits) - commits),
        Math.max(0, watch.total(OperatorStatus::aborts) - aborts),
        node.processorTime().minus(used).toMillis() / 1e3 / took,
        watch.peakHeap / 1e6,
        watch.listMillis.getValueAtPercentile(50),
        watch.scrapeMillis.getValueAtPercentile(50),
        null);
  }

  private Restart restart(
      ControllerProcess node, CapacityWatch before, SimulatedFleet fleet, ProgressLine progress)
      throws IOException {
    long commits = before.total(OperatorStatus::commits);
    long aborts = before.total(OperatorStatus::aborts);
    progress.update(() -> "killing the node, and starting it again");
    node.restart();
    URI url = node.awaitUrl();
    CapacityWatch watch = new CapacityWatch(url);
    int seconds = options.quick ? 20 : 30;
    Long behindMillis = null;
    long began = System.nanoTime();
    fleet.reconnect(url);
    for (int second = 0; System.nanoTime() - began < seconds * 1e9; second++) {
      drift(second);
      if (watch.list(count, OLDEST_MILLIS) > 0) {
        behindMillis = null;
      } else if (behindMillis == null) {
        behindMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
      }
      String line = "after the restart, second " + (second + 1) + " of " + seconds;
      progress.update(() -> line);
      waitUntil(began, second + 1);
    }
    return new Restart(
        behindMillis,
        watch.age.getMaxValue(),
        Math.max(0, watch.total(OperatorStatus::commits) - commits),
        Math.max(0, watch.total(OperatorStatus::aborts) - aborts));
  }

  private void drift(int second) {
    for (int at = second % DRIFT_SECONDS; at < count; at += DRIFT_SECONDS) {
      operators.get(at).drift(random);
    }
  }

  private long reports() {
    return operators.stream().mapToLong(SimulatedOperator::reports).sum();
  }

  private static void waitUntil(long beganNanos, int second) {
    long due = beganNanos + Duration.ofSeconds(second).toNanos();
    while (due - System.nanoTime() > 0) {
      LockSupport.parkNanos(due - System.nanoTime());
    }
  }
}
