package io.evenkeel.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A process whose streams lead to files in a folder. */
public record ChildProcess(Process process, Path out, Path err) {
  public static ChildProcess start(ProcessBuilder builder, Path folder) throws IOException {
    Path out = Files.createTempFile(folder, "child", ".out");
    Path err = Files.createTempFile(folder, "child", ".err");
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().put("XDG_STATE_HOME", folder.resolve("state").toString());
    return new ChildProcess(
        builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
  }

  public CliRun finish() throws IOException, InterruptedException {
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the process ended").isTrue();
      return new CliRun(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }
}
