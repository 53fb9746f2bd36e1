package io.evenkeel.common.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps libraries off the user's streams. Log4j writes to {@code System.err}, so replacing that and
 * {@code System.out} catches logs and stray prints alike, and a command that logs nothing never
 * starts Log4j.
 */
public final class LogRedirect {
  private static volatile @Nullable LogFile log;

  private LogRedirect() {}

  /** This run's log file, if anything has been written to it. */
  public static Optional<Path> file() {
    return Optional.ofNullable(log).flatMap(LogFile::path);
  }

  /** Says why the JVM ends, where no exception can reach the command. */
  public static void lastWords(String cause) {
    PrintStream err = Optional.ofNullable(log).map(LogFile::standardError).orElse(System.err);
    err.println("evenkeel: " + cause + pointer());
  }

  /** The end of an error's line, which names the log file if there is one. */
  public static String pointer() {
    return file().map(path -> " (log: " + path + ")").orElse("");
  }

  public static void capture(PrintStream err) {
    LogFile file = new LogFile(folder(System.getenv()), LogFile.MAX_BYTES, err);
    log = file;
    PrintStream stream = new PrintStream(file, true, UTF_8);
    System.setOut(stream);
    System.setErr(stream);
  }

  public static void showOnStandardError() {
    Optional.ofNullable(log).ifPresent(file -> file.bypass(file.standardError()));
  }

  public static void showOnStandardOutput() {
    Optional.ofNullable(log)
        .ifPresent(
            file ->
                file.bypass(
                    new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8)));
  }

  /** Adds the log to this file from now on. */
  public static void continueIn(Path path) {
    LogFile file = log;
    try {
      if (file != null) {
        file.continueIn(path);
      }
    } catch (IOException e) {
      throw new UsageException(
          "cannot write the log to " + path + ": " + TerminalText.reason(e), e);
    }
  }

  public static void trace(Throwable failure) {
    failure.printStackTrace(System.err);
  }

  private static Path folder(Map<String, String> environment) {
    Path state = Path.of(environment.getOrDefault("XDG_STATE_HOME", ""));
    if (!state.isAbsolute()) {
      Path home = Path.of(environment.getOrDefault("HOME", ""));
      state =
          (home.isAbsolute() ? home : Path.of(System.getProperty("user.home")))
              .resolve(".local/state");
    }
    return state.resolve("evenkeel/logs").toAbsolutePath();
  }
}
