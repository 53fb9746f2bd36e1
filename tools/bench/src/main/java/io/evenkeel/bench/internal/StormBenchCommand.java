package io.evenkeel.bench.internal;

import io.evenkeel.bench.internal.storm.BenchEffort;
import io.evenkeel.bench.internal.storm.BenchSection;
import io.evenkeel.bench.internal.storm.GroupingPeer;
import io.evenkeel.bench.internal.storm.SplitCases;
import io.evenkeel.bench.internal.storm.StormFigures;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code evenkeel bench storm}. */
@Command(
    name = "storm",
    description = "Throughput, latency and cost on embedded Storm, beside Storm's own groupings.",
    footer = "%nExample: evenkeel bench storm --only steady,shift --repeats 5 --report storm.html")
final class StormBenchCommand implements Runnable {
  @Mixin private final BenchOptions options = new BenchOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  @Option(
      names = "--only",
      order = 3,
      split = ",",
      paramLabel = "SECTION",
      description = "Run these sections: ${COMPLETION-CANDIDATES}.")
  private @Nullable List<BenchSection> only;

  @Option(
      names = "--peers",
      order = 4,
      split = ",",
      paramLabel = "PEER",
      description =
          "Run these besides those that a target needs (default: fields):"
              + " ${COMPLETION-CANDIDATES}.")
  private @Nullable List<GroupingPeer> peers;

  @Option(
      names = "--repeats",
      order = 5,
      paramLabel = "N",
      description = "Runs of each peer, each on another seed (default: 3; quick: 1).")
  private @Nullable Integer repeats;

  @Option(
      names = "--seconds",
      order = 6,
      paramLabel = "N",
      description = "A run's length (default: 20; quick: 4).")
  private @Nullable Integer seconds;

  @Option(
      names = "--interval",
      order = 7,
      paramLabel = "TIME",
      description = "Time between reports (default: as in a topology, 10s).")
  private @Nullable Duration interval;

  @Option(
      names = "--max-pending",
      order = 8,
      paramLabel = "N",
      description = "Unacked tuples of both spouts together, for every peer (default: 1000).")
  private int maxPending = 1000;

  @Option(
      names = "--chart",
      order = 9,
      paramLabel = "FILE",
      description = "Draw the throughputs on skewed keys as an SVG file.")
  private @Nullable Path chart;

  @Option(
      names = "--store",
      order = 10,
      paramLabel = "JDBC_URL",
      description =
          "A database for the section 'store'; may be repeated (default: a temporary H2).")
  private List<String> stores = new ArrayList<>();

  @Option(
      names = "--streams",
      order = 11,
      split = ",",
      paramLabel = "STREAM",
      description = "Only these streams of the section 'split': ${COMPLETION-CANDIDATES}.")
  private @Nullable Set<SplitCases.Keys> streams;

  @Option(
      names = "--loads",
      order = 12,
      split = ",",
      paramLabel = "PERCENT",
      description = "Only these loads of the section 'split': ${COMPLETION-CANDIDATES}.")
  private @Nullable Set<SplitCases.Load> loads;

  @Override
  public void run() {
    Optional<OutFile> chartFile = Optional.ofNullable(chart).map(path -> OutFile.check(path));
    Optional<OutFile> report = options.checkedReport();
    BenchEffort effort = effort();
    Set<BenchSection> sections =
        only == null ? EnumSet.allOf(BenchSection.class) : EnumSet.copyOf(only);
    if (only == null && options.quick) {
      sections.removeAll(
          Set.of(
              BenchSection.SPLIT,
              BenchSection.QUEUEING,
              BenchSection.TRANSFER,
              BenchSection.STORE,
              BenchSection.CLUSTER));
    }
    if ((streams != null || loads != null) && !sections.contains(BenchSection.SPLIT)) {
      throw new UsageException(
          "--streams and --loads are for the section 'split'; name it in --only");
    }
    StormFigures figures;
    try (ProgressLine progress = output.progress()) {
      figures =
          StormFigures.measure(
              BenchOptions.machine(),
              effort,
              sections,
              step -> progress.update(() -> step),
              output::text);
    }
    report.ifPresent(file -> file.write(figures.page()));
    chartFile.ifPresent(file -> file.write(writer -> writer.write(figures.chart())));
    output.result(figures, figures.conclusion());
  }

  private List<JdbcAddress> addresses() {
    try {
      return stores.stream().map(JdbcAddress::forCommand).toList();
    } catch (IllegalArgumentException e) {
      throw new UsageException("--store: " + e.getMessage(), e);
    }
  }

  private BenchEffort effort() {
    boolean quick = options.quick;
    BenchEffort effort =
        new BenchEffort(
            Objects.requireNonNullElse(repeats, quick ? 1 : 3),
            Objects.requireNonNullElse(seconds, quick ? 4 : 20),
            interval != null ? interval.toMillis() : OperatorSettings.DEFAULTS.intervalMillis(),
            maxPending,
            peers == null ? EnumSet.of(GroupingPeer.FIELDS) : EnumSet.copyOf(peers),
            addresses(),
            new SplitCases(
                Objects.requireNonNullElse(streams, SplitCases.ALL.streams()),
                Objects.requireNonNullElse(loads, SplitCases.ALL.loads())));
    if (effort.repeats() < 1) {
      throw new UsageException("--repeats must be 1 or more");
    } else if (effort.seconds() < 1 || effort.seconds() > 600) {
      throw new UsageException("--seconds must be from 1 to 600");
    } else if (effort.intervalMillis() < 50 || effort.intervalMillis() > 10_000) {
      throw new UsageException("--interval must be from 50ms to 10s");
    } else if (maxPending < 2 || maxPending > 10_000) {
      throw new UsageException("--max-pending must be from 2 to 10000");
    } else if (effort.splitCases().isEmpty()) {
      throw new UsageException("--streams z0.85 runs only at --loads 100");
    }
    return effort;
  }
}
