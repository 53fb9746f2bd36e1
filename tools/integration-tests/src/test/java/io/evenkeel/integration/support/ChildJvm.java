package io.evenkeel.integration.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A main class in a JVM of its own, with its output in a file. */
public final class ChildJvm implements AutoCloseable {
  private final Process process;
  private final Path output;

  /** The folder gets the JVM's output, its temporary files (in tmp) and its logs. */
  public ChildJvm(Path folder, Class<?> main, Object... args) throws IOException {
    this(folder, List.of(), main, args);
  }

  /** The options are the JVM's, and may name another class path. */
  public ChildJvm(Path folder, List<String> options, Class<?> main, Object... args)
      throws IOException {
    this(folder, options, main.getName(), args);
  }

  /** For a main class that only that other class path has. */
  ChildJvm(Path folder, List<String> options, String main, Object... args) throws IOException {
    output = Files.createTempFile(folder, "output", ".txt");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.add("-Djava.io.tmpdir=" + Files.createDirectories(folder.resolve("tmp")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(options);
    command.add(main);
    Arrays.stream(args).map(String::valueOf).forEach(command::add);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    builder.environment().put("XDG_STATE_HOME", folder.resolve("state").toString());
    process = builder.start();
  }

  /**
   * For a child's main. Storm's threads would keep the JVM, and the test, waiting after a failure.
   */
  public static void runAndExit(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      e.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  /** The processes that it has started and that still run, and theirs. */
  public List<ProcessHandle> descendants() {
    return process.descendants().toList();
  }

  public String output() throws IOException {
    return new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
  }

  public void awaitOutput(String text) throws IOException {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> !process.isAlive() || output().contains(text));
    assertThat(output()).contains(text);
  }

  public int awaitExit() throws InterruptedException {
    assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the JVM has ended").isTrue();
    return process.exitValue();
  }

  /** Asks it to end, with a signal that the JVM treats as it does Ctrl-C. */
  public void interrupt() {
    process.destroy();
  }

  /** Sends a signal that the JDK cannot, such as STOP or CONT. */
  public void signal(String name) throws IOException, InterruptedException {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor())
        .isZero();
  }

  /** Ends it as kill -9 does. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
