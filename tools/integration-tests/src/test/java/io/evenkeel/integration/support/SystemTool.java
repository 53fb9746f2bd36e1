package io.evenkeel.integration.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.evenkeel.cli.internal.ChildProcess;
import io.evenkeel.cli.internal.CliRun;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** Programs of the machine that some tests need. {@code .ci/run} installs them. */
public final class SystemTool {
  private SystemTool() {}

  public static Optional<Path> onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** Runs one to its end, or skips the test where it is not installed. */
  public static CliRun run(Path folder, String... command)
      throws IOException, InterruptedException {
    assumeTrue(onPath(command[0]).isPresent(), "needs " + command[0] + " on the PATH");
    return ChildProcess.start(new ProcessBuilder(command), folder).finish();
  }
}
