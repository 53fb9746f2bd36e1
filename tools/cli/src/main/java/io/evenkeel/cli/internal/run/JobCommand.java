package io.evenkeel.cli.internal.run;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.cli.internal.input.InputOptions;
import io.evenkeel.cli.internal.input.RowCursor;
import io.evenkeel.cli.internal.options.BalancingOptions;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.harness.internal.RunEnvironment;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.MeasuredRun;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that all jobs of {@code run} share, and the run that they describe. */
abstract class JobCommand implements Runnable {
  private static final Duration GENERATED_LENGTH = Duration.ofSeconds(30);
  private static final long MAX_COST_MICROS = 10_000_000;
  private static final int MAX_STATE_BYTES = 1 << 28;

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "The input; - is standard input.")
  private @Nullable String file;

  @Option(
      names = "--zipf",
      paramLabel = "SPEC",
      description = "Generate keys instead: keys=10000,z=0.85,f=1,every=20s,seed=1.")
  private @Nullable String zipf;

  @Option(
      names = "--grouping",
      paramLabel = "NAME",
      description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  private RunSetup.Grouping grouping = RunSetup.Grouping.EVENKEEL;

  @Option(
      names = "--cost-us",
      paramLabel = "N",
      description = "Microseconds that each tuple waits, as its cost (default: 0).")
  private long costMicros;

  @Option(
      names = "--state-bytes",
      paramLabel = "N",
      description = "Random bytes in each key's state, as ballast (default: 0).")
  private int stateBytes;

  @Option(
      names = "--split",
      description = "Let Evenkeel split keys that are too hot for one task (count and wordcount).")
  private boolean split;

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "Time between reports (default: 1s).")
  private Duration interval = Duration.ofSeconds(1);

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Repeat the input this long (default: one pass, or 30 for --zipf).")
  private @Nullable Double seconds;

  @Option(
      names = "--max-tasks",
      paramLabel = "N",
      description = "Declare this many tasks, those beyond --tasks on standby for a scale-out.")
  private @Nullable Integer maxTasks;

  @Option(
      names = "--controller",
      paramLabel = "URL[,URL]",
      description = "Use this controller instead of an embedded one.")
  private @Nullable String controller;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write each key's final state: JSON Lines, or CSV for a .csv name.")
  private @Nullable Path out;

  @Mixin private DeploymentOptions deployment = new DeploymentOptions();
  @Mixin private BalancingOptions balancing = new BalancingOptions();
  @Mixin private InputOptions input = new InputOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  /** Whether keys are generated, so that there are no columns to name. */
  final boolean generated() {
    if ((file == null) == (zipf == null)) {
      throw new UsageException("give either a FILE or --zipf" + (file == null ? "" : ", not both"));
    }
    return zipf != null;
  }

  /** The columns that a --key option names. */
  final List<String> keyColumns(@Nullable String key) {
    if (!generated() && key == null) {
      throw new UsageException("name the key's column with --key");
    }
    List<String> columns = key == null ? List.of() : InputFile.columnNames(key);
    if (Set.copyOf(columns).size() < columns.size()) {
      throw new UsageException("--key names a column twice");
    }
    return columns;
  }

  final BalancingOptions balancing() {
    return balancing;
  }

  final RunSetup.Grouping grouping() {
    return grouping;
  }

  final boolean splits() {
    return split;
  }

  final Duration interval() {
    return interval;
  }

  final boolean repeats() {
    return seconds != null;
  }

  /** Runs the job. A file's row is the first {@code width} columns that {@code open} gives. */
  final void run(Job job, int width, Function<InputFile, RowCursor> open) {
    run(
        job,
        generated()
            ? this::fromZipf
            : () ->
                fromFile(in -> new FileSource(in, () -> open.apply(in), job, width, repeats())));
  }

  final void run(Job job, Supplier<RowSupplier> opener) {
    RunSetup setup = setup(job);
    OutFile outFile = out == null ? null : OutFile.check(out, file);
    ControllerClient remote = remote();
    boolean embed = grouping == RunSetup.Grouping.EVENKEEL && remote == null;
    RunResult result;
    try (RowSupplier source = opener.get();
        ProgressLine progress = output.progress()) {
      Map<Object, Long> stored = deployment.storedCounts(job, stateBytes > 0);
      if (!stored.isEmpty()) {
        output.note("counting on from the %,d keys in the store".formatted(stored.size()));
      }
      progress.update(() -> "starting Storm" + (embed ? " and the controller" : ""));
      try (RunEnvironment stage =
          new RunEnvironment(setup.workers(), deployment.cluster(), embed)) {
        MeasuredRun run = new MeasuredRun(setup, source, embed ? stage.controller() : remote);
        run.startFrom(stored);
        result = run.on(stage.storm(), job.label(), now -> progress.update(() -> describe(now)));
        if (outFile != null) {
          write(run.counts(), outFile);
        }
      }
    }
    output.result(result, result.text());
    if (result.wrongKeys() > 0) {
      throw new FailureException(result.check());
    }
  }

  private RunSetup setup(Job job) {
    if (costMicros < 0 || costMicros > MAX_COST_MICROS) {
      throw new UsageException("--cost-us must be from 0 to " + MAX_COST_MICROS);
    } else if (stateBytes < 0 || stateBytes > MAX_STATE_BYTES) {
      throw new UsageException("--state-bytes must be from 0 to " + MAX_STATE_BYTES);
    } else if (seconds != null && !(seconds >= 0.001 && seconds < Integer.MAX_VALUE)) {
      throw new UsageException("--seconds must be a number above 0");
    }
    int declared = Objects.requireNonNullElse(maxTasks, balancing.tasks());
    if (declared < balancing.tasks() || declared > BalancingOptions.MAX_TASKS) {
      throw new UsageException(
          "--max-tasks must be from --tasks, "
              + balancing.tasks()
              + ", to "
              + BalancingOptions.MAX_TASKS);
    } else if (maxTasks != null && grouping != RunSetup.Grouping.EVENKEEL) {
      throw new UsageException("--grouping " + grouping + " cannot have standby tasks");
    } else if (split && grouping != RunSetup.Grouping.EVENKEEL) {
      throw new UsageException(
          "--split needs --grouping evenkeel, which finds the hot keys; not " + grouping);
    }
    Duration unlessGiven = zipf != null ? GENERATED_LENGTH : null;
    Duration length = seconds == null ? unlessGiven : Duration.ofMillis((long) (seconds * 1000));
    PlanSettings plan = balancing.settings();
    Balancing settings =
        checked("--interval", () -> Balancing.defaults().interval(interval))
            .algorithm(plan.algorithm().toString())
            .tolerance(plan.tolerance())
            .beta(plan.beta())
            .maxTableSize(plan.maxTableSize())
            .degree(plan.degree())
            .activeTasks(balancing.tasks())
            .store(deployment.store(grouping));
    Duration cost = Duration.ofNanos(costMicros * 1000);
    return new RunSetup(
        job,
        grouping,
        declared,
        deployment.workers(),
        cost,
        length,
        settings,
        stateBytes,
        deployment.exactlyOnce(),
        split);
  }

  private @Nullable ControllerClient remote() {
    String urls = controller;
    if (urls == null) {
      return null;
    } else if (grouping != RunSetup.Grouping.EVENKEEL) {
      throw new UsageException("--grouping " + grouping + " uses no controller");
    }
    ControllerClient client = checked("--controller", () -> new ControllerClient(urls));
    client.requireReachable();
    return client;
  }

  private RowSupplier fromZipf() {
    ZipfSpec spec = checked("--zipf", () -> ZipfSpec.parse(requireNonNull(zipf)));
    return new ZipfSource(spec, balancing.tasks());
  }

  final RowSupplier fromFile(Function<InputFile, RowSupplier> open) {
    InputFile opened = input.file(requireNonNull(file)).repeatable();
    try {
      return open.apply(opened);
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  private static <T> T checked(String option, Supplier<T> read) {
    try {
      return read.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(option + ": " + e.getMessage(), e);
    }
  }

  private static String describe(MeasuredRun.Glimpse now) {
    return "%3.0f%%  %,.0f tuples/s, imbalance %.2f"
        .formatted(100 * now.share(), now.lately().throughput(), now.lately().imbalance());
  }

  private static void write(Map<Object, Long> counts, OutFile outFile) {
    outFile.writeRows(
        List.of("key", "value"),
        rows ->
            counts.entrySet().stream()
                .sorted(
                    Map.Entry.<Object, Long>comparingByValue()
                        .reversed()
                        .thenComparing(entry -> entry.getKey().toString()))
                .forEach(entry -> rows.add(entry.getKey(), entry.getValue())));
  }
}
