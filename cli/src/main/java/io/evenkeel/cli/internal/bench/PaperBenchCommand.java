package io.evenkeel.cli.internal.bench;

import io.evenkeel.cli.internal.OutFile;
import io.evenkeel.cli.internal.Output;
import io.evenkeel.cli.internal.Progress;
import io.evenkeel.cli.internal.bench.paper.PaperFigures;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code evenkeel bench paper}. */
@Command(name = "paper", description = "The paper's experiments on hashing and on the planners.")
final class PaperBenchCommand implements Runnable {
  @Mixin private final BenchOptions options = new BenchOptions();
  @Mixin private final Output output = new Output();

  @Override
  public void run() {
    Optional<OutFile> report = options.checkedReport();
    PaperFigures.Size size =
        options.quick
            ? new PaperFigures.Size(100_000, 5, 10, 300)
            : new PaperFigures.Size(1_000_000, 5, 50, 1000);
    PaperFigures figures;
    try (Progress progress = output.progress()) {
      figures =
          PaperFigures.measure(BenchOptions.machine(), size, step -> progress.update(() -> step));
    }
    report.ifPresent(file -> file.write(figures.page()));
    output.result(figures, figures.text());
  }
}
