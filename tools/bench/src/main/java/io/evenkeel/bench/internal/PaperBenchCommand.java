package io.evenkeel.bench.internal;

import io.evenkeel.bench.internal.paper.PaperFigures;
import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.ProgressLine;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code evenkeel bench paper}. */
@Command(name = "paper", description = "The paper's experiments on hashing and on the planners.")
final class PaperBenchCommand implements Runnable {
  @Mixin private final BenchOptions options = new BenchOptions();
  @Mixin private final CommandOutput output = new CommandOutput();

  @Override
  public void run() {
    Optional<OutFile> report = options.checkedReport();
    PaperFigures.Size size =
        options.quick
            ? new PaperFigures.Size(100_000, 5, 10, 300)
            : new PaperFigures.Size(1_000_000, 5, 50, 1000);
    PaperFigures figures;
    try (ProgressLine progress = output.progress()) {
      figures =
          PaperFigures.measure(BenchOptions.machine(), size, step -> progress.update(() -> step));
    }
    report.ifPresent(file -> file.write(figures.page()));
    output.result(figures, figures.text());
  }
}
