package io.evenkeel.bench.internal;

import io.evenkeel.common.internal.console.OutFile;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The mixin for what every benchmark takes. */
final class BenchOptions {
  @Option(names = "--quick", order = 1, description = "Fewer and shorter runs, so rougher figures.")
  boolean quick;

  @Option(
      names = "--report",
      order = 2,
      paramLabel = "FILE",
      description = "Write one self-contained HTML page with charts.")
  private @Nullable Path report;

  /** Call it before measuring, so that a bad name does not waste the run. */
  Optional<OutFile> checkedReport() {
    return Optional.ofNullable(report).map(path -> OutFile.check(path));
  }

  static String machine() {
    return Runtime.getRuntime().availableProcessors()
        + " cores, "
        + System.getProperty("os.name")
        + " "
        + System.getProperty("os.arch")
        + ", Java "
        + Runtime.version().feature();
  }
}
