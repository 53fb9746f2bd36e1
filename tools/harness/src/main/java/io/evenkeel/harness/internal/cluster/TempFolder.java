package io.evenkeel.harness.internal.cluster;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TerminalText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** A temporary folder that is removed with all that is in it. */
public final class TempFolder implements AutoCloseable {
  private static final int TRIES = 5;

  private final Path path;

  public TempFolder() {
    try {
      path = Files.createTempDirectory("evenkeel-");
    } catch (IOException e) {
      throw new FailureException("cannot make a temporary folder: " + TerminalText.reason(e), e);
    }
  }

  /** Takes over another process's folder. */
  TempFolder(Path path) {
    this.path = path;
  }

  public Path path() {
    return path;
  }

  /** Tries again, since a daemon that is still ending may add a file meanwhile. */
  @Override
  public void close() {
    for (int tries = 0; tries < TRIES && Files.exists(path); tries++) {
      try (Stream<Path> files = Files.walk(path)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      } catch (IOException | UncheckedIOException e) {
        LoggerFactory.getLogger(TempFolder.class).debug("Could not remove {} yet", path, e);
      }
    }
  }
}
