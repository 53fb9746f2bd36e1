package io.evenkeel.bench.internal;

import io.evenkeel.bench.internal.planner.PlannerFigures;
import io.evenkeel.bench.internal.planner.PlannerQuality;
import io.evenkeel.bench.internal.planner.PlannerTimes;
import io.evenkeel.bench.internal.planner.PlannerTimes.Case;
import io.evenkeel.bench.internal.planner.PlannerTimes.Timing;
import io.evenkeel.bench.internal.planner.ZipfSnapshot;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code evenkeel bench planner}. */
@Command(name = "planner", description = "State moved against the lower bound, and planning times.")
final class PlannerBenchCommand implements Runnable {
  private static final int KEYS = 1_000_000;
  private static final int TASKS = 15;

  @Mixin private final BenchOptions options = new BenchOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  @Override
  public void run() {
    Optional<OutFile> report = options.checkedReport();
    PlannerFigures figures;
    try (ProgressLine progress = output.progress()) {
      figures = measure(progress);
    }
    report.ifPresent(file -> file.write(figures.page()));
    output.result(figures, figures.text());
  }

  private PlannerFigures measure(ProgressLine progress) {
    List<PlannerQuality> quality = new ArrayList<>();
    for (ZipfSnapshot kind : snapshots()) {
      progress.update(() -> "scoring plans for " + AmountFormats.count(kind.keys(), "key"));
      quality.add(PlannerQuality.measure(kind, options.quick ? 1 : 7));
    }
    PlannerTimes timer = new PlannerTimes(options.quick ? 3 : 5, Duration.ofSeconds(1));
    List<Timing> times = new ArrayList<>();
    for (Case what : cases()) {
      progress.update(() -> "timing step " + (times.size() + 1) + " of " + cases().size());
      times.add(timer.measure(what));
    }
    double speedup = times.get(0).millis() / times.get(1).millis();
    return new PlannerFigures(
        BenchOptions.machine(), quality, times, speedup, KEYS, PlannerQuality.reportBytes(KEYS));
  }

  private static List<ZipfSnapshot> snapshots() {
    List<ZipfSnapshot> kinds = new ArrayList<>();
    for (int keys : new int[] {KEYS / 10, KEYS}) {
      for (double spread : new double[] {0, 0.5, 1}) {
        kinds.add(new ZipfSnapshot(keys, TASKS, spread, false));
      }
    }
    kinds.add(new ZipfSnapshot(KEYS, 40, 0.5, true));
    return kinds;
  }

  /** The first two give the speed-up. */
  private List<Case> cases() {
    List<Case> cases =
        List.of(
            new Case("plan", "mixed", 0, KEYS, TASKS),
            new Case("plan", "lean", 8, KEYS, TASKS),
            new Case("plan", "mixed", 8, KEYS, TASKS),
            new Case("plan", "lean", 8, 10 * KEYS, TASKS),
            new Case("plan", "lean", 8, KEYS, 256),
            new Case("summarise", "lean", 8, KEYS, TASKS),
            new Case("summarise", "lean", 8, 10 * KEYS, TASKS),
            new Case("summarise", "lean", 8, KEYS, 256));
    return options.quick ? cases.subList(0, 3) : cases;
  }
}
