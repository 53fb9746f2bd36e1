package io.evenkeel.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.common.internal.console.CommandOutput;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.LogFile;
import io.evenkeel.common.internal.console.LogRedirect;
import io.evenkeel.common.internal.console.StandardStreams;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class LogsTest {
  @TempDir Path folder;

  @Command(name = "noisy")
  static final class Noisy implements Runnable {
    @Mixin CommandOutput output;

    public static void main(String[] args) {
      StandardStreams streams = new StandardStreams(System.in, System.out, System.err, false);
      LogRedirect.capture(System.err);
      System.exit(Main.run(args, streams, new Noisy()));
    }

    @Override
    public void run() {
      LoggerFactory.getLogger("org.apache.storm.Example").info("logged");
      System.out.println("printed");
      throw new FailureException("gave up");
    }
  }

  @Test
  void librariesWriteToAFileThatAFailureNames() throws Exception {
    CliRun run = noisy("noisy");
    Path log = folder.resolve("state/evenkeel/logs").toFile().listFiles()[0].toPath();
    assertThat(run).isEqualTo(new CliRun(1, "", "evenkeel: gave up (log: " + log + ")\n"));
    assertThat(log).content().contains("logged", "printed");
  }

  @Test
  void verboseShowsTheLogAndLeavesNoFile() throws Exception {
    CliRun run = noisy("noisy", "--verbose");
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("logged", "printed");
    assertThat(folder.resolve("state")).doesNotExist();
  }

  @Test
  void logKeepsOnlyItsLatestTwoParts() throws IOException {
    try (LogFile log = new LogFile(folder, 4, System.err)) {
      for (String line : List.of("one\n", "two\n", "six\n")) {
        log.write(line.getBytes(UTF_8));
      }
      assertThat(log.path().orElseThrow()).hasContent("six");
      assertThat(Path.of(log.path().orElseThrow() + ".1")).hasContent("two");
      assertThat(folder.toFile().list()).hasSize(2);
    }
  }

  @Test
  void aChosenFileIsContinuedAndRotatedButALinkIsLeftInPlace() throws IOException {
    Path file = Files.writeString(folder.resolve("own.log"), "a\n");
    Path link = Files.createSymbolicLink(folder.resolve("link.log"), file);
    try (LogFile log = new LogFile(folder.resolve("unused"), 4, System.err)) {
      log.continueIn(file);
      log.write("one\n".getBytes(UTF_8));
      log.write("two\n".getBytes(UTF_8));
      log.continueIn(link);
      log.write("six\n".getBytes(UTF_8));
    }

    assertThat(folder.resolve("own.log.1")).hasContent("a\none");
    assertThat(file).hasContent("two\nsix");
    assertThat(folder.toFile().list()).hasSize(3);
  }

  @Test
  void oldLogsGoUnlessTheirRunGoesOn() throws IOException {
    Path running =
        Files.createFile(
            folder.resolve("20000101-000000-" + ProcessHandle.current().pid() + ".log"));
    for (int day = 10; day < 30; day++) {
      Files.createFile(folder.resolve("200101" + day + "-000000-999999999.log"));
    }
    try (LogFile log = new LogFile(folder, 100, System.err)) {
      log.write('x');
    }
    assertThat(running).exists();
    assertThat(folder.toFile().list())
        .hasSize(LogFile.KEPT_RUNS + 1)
        .contains("20010129-000000-999999999.log");
  }

  @Test
  void folderThatCannotBeMadeCostsOneWarning() throws IOException {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Path file = Files.createFile(folder.resolve("file"));
    try (LogFile log = new LogFile(file, 100, new PrintStream(err, true, UTF_8))) {
      log.write('x');
      log.write('y');
    }
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("no log");
  }

  private CliRun noisy(String... args) throws Exception {
    String java = System.getProperty("java.home") + "/bin/java";
    ProcessBuilder builder =
        new ProcessBuilder(
            java, "-cp", System.getProperty("java.class.path"), Noisy.class.getName());
    builder.command().addAll(List.of(args));
    return ChildProcess.start(builder, folder).finish();
  }
}
