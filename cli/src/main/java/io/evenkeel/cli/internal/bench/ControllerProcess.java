package io.evenkeel.cli.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.cli.internal.FailureException;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.protocol.internal.wire.Credentials;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;

/** {@code evenkeel controller} in a JVM of its own, so that its heap and processor time are too. */
final class ControllerProcess implements AutoCloseable {
  private final Process process;
  private final Thread hook;

  ControllerProcess(Path data, String heap) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "controller",
                "--port=0",
                "--data=" + data,
                "--json")
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().remove(Credentials.TOKEN_VARIABLE);
    process = builder.start();
    hook = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(hook);
  }

  URI awaitUrl() throws IOException {
    String line = process.inputReader(UTF_8).readLine();
    if (line == null) {
      throw new FailureException("the controller did not start");
    }
    return URI.create(new ObjectMapper().readTree(line).required("url").asText());
  }

  Duration processorTime() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(hook);
  }
}
