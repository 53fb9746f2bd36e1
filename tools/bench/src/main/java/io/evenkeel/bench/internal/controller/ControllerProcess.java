package io.evenkeel.bench.internal.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;

/** {@code evenkeel controller} in a JVM of its own, so that its heap and processor time are too. */
public final class ControllerProcess implements AutoCloseable {
  /** By name, since the command depends on the benchmarks. */
  private static final String MAIN_CLASS = "io.evenkeel.cli.internal.Main";

  private final ProcessBuilder builder;
  private final Thread hook = new Thread(this::kill);
  private volatile Process process;

  public ControllerProcess(Path data, String heap) throws IOException {
    builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "-cp",
                System.getProperty("java.class.path"),
                MAIN_CLASS,
                "controller",
                "--port=0",
                "--data=" + data,
                "--json")
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().remove(ControllerCredentials.TOKEN_VARIABLE);
    process = builder.start();

    Runtime.getRuntime().addShutdownHook(hook);
  }

  public URI awaitUrl() throws IOException {
    String line = process.inputReader(UTF_8).readLine();
    if (line == null) {
      throw new FailureException("the controller did not start");
    }
    return URI.create(new ObjectMapper().readTree(line).required("url").asText());
  }

  /** Ends it as kill -9 does, and starts another on the same journal. */
  public void restart() throws IOException {
    kill();
    process = builder.start();
  }

  public Duration processorTime() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }

  @Override
  public void close() {
    kill();
    Runtime.getRuntime().removeShutdownHook(hook);
  }

  private void kill() {
    process.destroyForcibly().onExit().join();
  }
}
