package io.evenkeel.cli.internal.embedded;

import io.evenkeel.cli.internal.FailureException;
import io.evenkeel.cli.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** A temporary folder that is removed with all that is in it. */
public final class Scratch implements AutoCloseable {
  private static final int TRIES = 5;

  private final Path path;

  public Scratch() {
    try {
      path = Files.createTempDirectory("evenkeel-");
    } catch (IOException e) {
      throw new FailureException("cannot make a temporary folder: " + Text.reason(e), e);
    }
  }

  /** Takes over another process's folder. */
  Scratch(Path path) {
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
        LoggerFactory.getLogger(Scratch.class).debug("Could not remove {} yet", path, e);
      }
    }
  }
}
