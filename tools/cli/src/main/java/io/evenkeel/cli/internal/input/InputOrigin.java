package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Where an input's bytes come from, and the name by which messages call it. */
final class InputOrigin implements AutoCloseable {
  private final String given;
  private final InputStream standardInput;
  private final Consumer<String> warnings;
  private final Set<String> warned = Collections.synchronizedSet(new HashSet<>());
  private final @Nullable Path path;
  private boolean repeatable;
  private boolean opened;
  private @Nullable PipeBuffer spool;

  InputOrigin(String given, InputStream standardInput, Consumer<String> warnings) {
    this.given = given;
    this.standardInput = standardInput;
    this.warnings = warnings;
    try {
      this.path = given.equals("-") ? null : Path.of(given);
    } catch (InvalidPathException e) {
      throw new UsageException(TerminalText.quote(given) + " is not a file name", e);
    }
    if (path != null && !Files.exists(path)) {
      throw new UsageException("cannot read " + given + ": no such file");
    } else if (path != null && Files.isDirectory(path)) {
      throw new UsageException("cannot read " + TerminalText.quote(given) + ": it is a folder");
    }
  }

  String name() {
    return path == null ? "standard input" : given;
  }

  /** In lower case, and the one before {@code .gz} if there is that. */
  String extension() {
    String name = given.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  synchronized void makeRepeatable() {
    repeatable = true;
  }

  synchronized InputStream open() throws IOException {
    if (path != null && Files.isRegularFile(path)) {
      return Files.newInputStream(path);
    } else if (spool != null) {
      return spool.fromStart();
    } else if (opened) {
      throw new IllegalStateException(name() + " can be read only once unless it is repeatable");
    }
    opened = true;
    // A channel's stream would ask a pipe for its position, and fail.
    InputStream once = path == null ? standardInput : new FileInputStream(path.toFile());
    if (!repeatable) {
      return once;
    }
    spool = new PipeBuffer(once);
    return spool.fromStart();
  }

  UsageException error(String problem) {
    return new UsageException(name() + ": " + problem);
  }

  UsageException error(long line, String problem) {
    return UsageException.at(name(), line, problem);
  }

  UsageException unreadable(IOException cause) {
    boolean gzip = cause instanceof ZipException || cause instanceof EOFException;
    String reason = gzip ? "the gzip data is damaged or cut short" : TerminalText.reason(cause);
    return new UsageException("cannot read " + name() + ": " + reason, cause);
  }

  /** Gives each warning once, however many rows or passes repeat it. */
  void warn(long line, String problem) {
    if (warned.add(problem)) {
      warnings.accept(name() + ", line " + line + ": " + problem);
    }
  }

  @Override
  public synchronized void close() {
    try {
      if (spool != null) {
        spool.close();
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
  }
}
